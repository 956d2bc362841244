const EXTENSIONS: [format: string, ending: RegExp][] = [
  ["gzip", /\.(gz|tgz|bgzf?)$/i],
  ["bzip2", /\.(bz2|tbz2?)$/i],
  ["xz", /\.t?xz$/i],
  ["zstd", /\.t?zstd?$/i],
  ["LZ4", /\.lz4$/i],
  ["Snappy", /\.snappy$/i],
  ["zip", /\.zip$/i],
];

/** The format that people and other tools expect of a file with this name. Reading goes by the bytes. */
export function formatExpectedOf(name: string | undefined): string | undefined {
  return EXTENSIONS.find(([, ending]) => ending.test(name ?? ""))?.[0];
}
