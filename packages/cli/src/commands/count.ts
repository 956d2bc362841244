import { RECORD_FLAGS } from "../arguments/record-flags";
import { SKIP_FLAG, SPLIT_FLAG } from "../arguments/shared";
import { type Command, withFile } from "./command";

export const count: Command = {
  summary: "print the number of records",
  operands: "FILE...",
  flags: { ...RECORD_FLAGS, ...SPLIT_FLAG, offset: SKIP_FLAG.offset },
  examples: ["xio count dump.bz2", "xio count logs/*.gz", "find . -print0 | xio count --delimiter '\\0' -"],
  prepare({ operands: files }, out) {
    const isSeveral = files.length > 1;
    let total = 0;
    return {
      files,
      async each(target) {
        const records = await withFile(target, (file) => file.count(target.read));
        total += records;
        await out.print(isSeveral ? `${records} ${target.name}` : `${records}`);
      },
      end: async () => void (isSeveral && (await out.print(`${total} total`))),
    };
  },
};
