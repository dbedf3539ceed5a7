// Open and Save.

import { html } from "./dom";

const MAX_BYTES = 1 << 20;

/** In the encodings that the command reads. Rejects with a message for the user. */
export async function readFile(file: File): Promise<string> {
  if (file.size > MAX_BYTES) throw new Error(`${file.name} is over the size limit of 1 MiB.`);
  const bytes = new Uint8Array(await file.arrayBuffer());
  const text = decoded(bytes);
  // eslint-disable-next-line no-control-regex
  if (/[\0-\x08\x0e-\x19]/.test(text)) throw new Error(`${file.name} is not a text file.`);
  return text;
}

function decoded(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if (first === 0xff || second === 0) return new TextDecoder("utf-16le").decode(bytes);
  if (first === 0xfe || first === 0) return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

export function saveFile(name: string, text: string): void {
  const link = html("a", "");
  // With a type of text, some browsers would add `.txt` to the name.
  link.href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  setTimeout(() => {
    URL.revokeObjectURL(link.href);
  }, 60_000);
}
