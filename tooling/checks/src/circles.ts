// Finds import circles between the parts of a source tree.

/** One file's import of another. Both are paths from `src`, with `/` between folders. */
export interface Import {
  readonly from: string;
  readonly to: string;
}

/**
 * The two neighbours that an import joins: the entries, in the deepest folder that holds both files,
 * that lead to them. Undefined if they are not parts: a part is a folder, or a file directly in `src`.
 * The other files of a folder are left out, since they often both serve its subfolders and list them.
 */
function partsJoinedBy({ from, to }: Import): [from: string, to: string] | undefined {
  const paths = [from.split("/"), to.split("/")];
  const depth = paths[0].findIndex((name, i) => name !== paths[1][i]);
  const areFolders = paths.every((names) => names.length > depth + 1);
  if (depth < 0 || (depth > 0 && !areFolders)) return undefined;
  const [first, second] = paths.map((names) => names.slice(0, depth + 1).join("/"));
  return [first, second];
}

/** For each part, the parts that it imports, each with one import that shows it. */
type Graph = Map<string, Map<string, Import>>;

/** The imports along a shortest way from `start` back to itself. */
function shortestCircle(graph: Graph, start: string): Import[] | undefined {
  const ways = new Map<string, Import[]>([[start, []]]);
  // A Map's loop also visits the entries that are added during it, so this searches breadth first.
  for (const [part, way] of ways) {
    for (const [next, step] of graph.get(part) ?? []) {
      if (next === start) return [...way, step];
      if (!ways.has(next)) ways.set(next, [...way, step]);
    }
  }
  return undefined;
}

/** A shortest circle through each part that lies on one, as the imports that make it. */
export function importCircles(imports: readonly Import[]): string[][] {
  const graph: Graph = new Map();
  for (const step of imports) {
    const [from, to] = partsJoinedBy(step) ?? [];
    if (from && to) graph.set(from, (graph.get(from) ?? new Map()).set(to, step));
  }
  const circles = new Map<string, string[]>();
  for (const part of graph.keys()) {
    const steps = shortestCircle(graph, part)?.map(({ from, to }) => `${from} imports ${to}`);
    if (!steps) continue;
    // The same circle is found again from each of its other parts.
    const key = steps.toSorted().join();
    if (!circles.has(key)) circles.set(key, steps);
  }
  return [...circles.values()];
}
