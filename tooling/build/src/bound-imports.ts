// Vitest turns each use of an import into the call of a getter, which makes a loop that compares bytes with an imported
// constant many times slower than it is in a build. So a source file's imports are read once, into constants. That is
// the same, because no source exports a variable that changes, and no files import each other's values in a circle.
import type { Plugin } from "vitest/config";

const SOURCE = /\/src\/.*(?<!\.test)\.ts$/;
const NAMED_IMPORT = /^import \{([^}]*)\} from ("(?!node:)[^"]+");/gm;

export const boundImports: Plugin = {
  name: "bound-imports",
  // By then the types are gone.
  enforce: "post",
  transform(code, id) {
    if (!SOURCE.test(id)) return undefined;
    const bind = (_: string, names: string, from: string, at: number): string =>
      `import * as imported${at} from ${from}; const {${names.replaceAll(" as ", ": ")}} = imported${at};`;
    // No line moves, so the source map still holds.
    return { code: code.replace(NAMED_IMPORT, bind), map: null };
  },
};
