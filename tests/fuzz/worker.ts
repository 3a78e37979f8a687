// Runs the cases, and tells main.ts of each before it starts, so that one that hangs can be named.
import { FlatdexError } from "../../mod.ts";
import { Desk } from "../real_files/desk.ts";
import { Random } from "../support/random.ts";
import { plainEdit } from "./seals.ts";
import { TARGETS } from "./targets.ts";

/** The inputs have a few kilobytes. */
const MOST_BYTES = 80 << 20;
/** Of the processor, so that a busy machine fails nothing. */
const MOST_SECONDS = 8;
/** What shows that a message was made of a value that nobody checked, or of another exception. */
const CARELESS =
  /\b(undefined(?! entity)|NaN)\b|\[object |is not a function|is not iterable|call stack/;

let largest = 0;

/** Untouched memory does not show in a process's size, so it is counted where it is asked for. */
function watchAllocations() {
  const names = Object.getOwnPropertyNames(globalThis).filter((name) => /\dArray$/.test(name));
  for (const name of [...names, "ArrayBuffer"]) {
    globalThis[name] = new Proxy(globalThis[name], {
      construct(type, args, newType) {
        if (args[0] > 0 && typeof args[0] === "number") {
          largest = Math.max(largest, args[0] * (type.BYTES_PER_ELEMENT ?? 1));
        }
        return Reflect.construct(type, args, newType === globalThis[name] ? type : newType);
      },
    });
  }
  const { grow } = WebAssembly.Memory.prototype;
  WebAssembly.Memory.prototype.grow = function (pages) {
    largest = Math.max(largest, pages * 65536);
    return grow.call(this, pages);
  };
}

async function outcomeOf(use, desk) {
  if (typeof use === "string") return await desk.run(use);
  try {
    return { code: 0, stdout: JSON.stringify(await use(desk)), stderr: "" };
  } catch (error) {
    if (!(error instanceof FlatdexError)) throw error;
    return { code: 1, stderr: error.message };
  }
}

async function prepare({ files, build = [], uses, victims = /./, ...rest }, desk) {
  desk.clear();
  for (const [name, content] of Object.entries(files)) desk.write(name, content);
  for (const step of build) await (typeof step === "string" ? desk.must(step) : step(desk));
  const saved = desk.files().map((name) => [name, desk.read(name)]), clean = [];
  const restore = () => {
    desk.clear();
    for (const [name, bytes] of saved) desk.write(name, bytes);
  };
  for (const use of uses) {
    restore();
    clean.push(await outcomeOf(use, desk));
    if (clean.at(-1).code !== 0) throw new Error(`${use} fails unedited: ${clean.at(-1).stderr}`);
  }
  const names = saved.map(([name]) => name).filter((name) => victims.test(name));
  return { edit: plainEdit, ...rest, uses, clean, restore, victims: names };
}

async function tryCase(name, target, seed, desk) {
  const random = new Random(Math.imul(seed, 0x2c9277b5)), which = random.below(target.uses.length);
  const use = target.uses[which], victim = random.choice(target.victims);
  target.restore();
  target.edit(desk, victim, random);
  const files = desk.files().map((name) => [name, new Uint8Array(desk.read(name))]);
  postMessage(["beginCase", { name, seed, use: String(use), victim, files }]);
  // An empty file is a valid one, of no records.
  const isExact = target.exact && desk.read("data").length > 0, before = process.cpuUsage();
  largest = 0;
  try {
    const { code, stdout, stderr } = await outcomeOf(use, desk);
    const seconds = process.cpuUsage(before).user / 1e6;
    if (seconds > MOST_SECONDS) return { fault: `it was slow: ${seconds} s` };
    if (largest > MOST_BYTES) return { fault: `it allocated ${largest} bytes at once` };
    if (CARELESS.test(stderr)) return { fault: `a careless message: ${stderr}` };
    if (code !== 0 && stderr === "") return { fault: `status ${code} without a message` };
    if (isExact && code === 0 && stderr === "" && stdout !== target.clean[which].stdout) {
      return { fault: `a wrong answer with status 0: ${stdout.slice(0, 300)}` };
    }
    return { refused: code !== 0 };
  } catch (error) {
    return { fault: error?.stack ?? String(error) };
  }
}

onmessage = async ({ data: { only, seed, cases, seconds } }) => {
  watchAllocations();
  const chosen = Object.entries(TARGETS).filter(([name]) => new RegExp(only).test(name));
  {
    using desk = new Desk();
    for (const [name, definition] of chosen) {
      postMessage(["beginTarget", desk.root]);
      const target = await prepare(definition, desk);
      const deadline = performance.now() + 1000 * seconds / chosen.length;
      for (let i = 0; i < cases && performance.now() < deadline; i++) {
        postMessage(["endCase", await tryCase(name, target, seed + i, desk)]);
      }
      postMessage(["endTarget", name]);
    }
  }
  postMessage(["done"]);
};
postMessage(["ready"]);
