import type { Reply } from "./types.ts";

export function replyOf({ status, statusText, headers, body }: Response): Reply {
  const reader = body?.getReader();
  return {
    status,
    statusText,
    headers,
    body: {
      async next() {
        const value = (await reader?.read())?.value;
        return value ? { done: false, value } : { done: true, value };
      },
    },
    discard: () => void reader?.cancel().catch(() => {}),
  };
}
