// Fetches a WebAssembly module from the site's own folder.

/** It needs no media type from the host, and unpacks a `.gz` unless the host has done so. */
export async function fetchModule(name: string): Promise<WebAssembly.Module> {
  const response = await fetch(name);
  if (!response.ok) throw new Error(`${name} is not there (${String(response.status)})`);
  const bytes = await response.arrayBuffer();
  if (new Uint8Array(bytes)[0] !== 0x1f) return WebAssembly.compile(bytes);
  const unpacked = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new Response(unpacked).arrayBuffer());
}
