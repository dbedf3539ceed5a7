// Asks `simeq serve`.

import type { Reply, Request, Watch } from "./api";

export async function askServer(request: Request, { signal }: Watch): Promise<Reply> {
  const response = await fetch("api", {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(request),
    signal,
  }).catch(() => {
    signal?.throwIfAborted();
    throw new Error("simeq does not answer. Is `simeq serve` still running?");
  });
  if (!response.ok) throw new Error(await response.text());
  return (await response.json()) as Reply;
}
