// Loaded before the command, to tell when a worker sends back a result.
import process from "node:process";
import threads from "node:worker_threads";

const tell = () => console.error("a worker answered");
const host = process.versions.deno ? globalThis : threads;
host.Worker = class extends host.Worker {
  constructor(...args) {
    super(...args);
    if (this.once) this.once("message", tell);
    else this.addEventListener("message", tell, { once: true });
  }
};
