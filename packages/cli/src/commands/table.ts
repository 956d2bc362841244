import type { Command } from "./command";
import { count } from "./count";
import { grep } from "./grep";
import { info } from "./info";
import { list } from "./list";
import { look } from "./look";
import { json, rows } from "./parsing";
import { cat, head, lines, tail } from "./printing";
import { splits } from "./splits";
import { verify } from "./verify";
import { view } from "./view";
import { index, pack } from "./writing";

/** In the order of the help. */
export const COMMANDS: Readonly<Record<string, Command>> = {
  cat,
  lines,
  rows,
  json,
  count,
  head,
  tail,
  grep,
  look,
  view,
  list,
  splits,
  index,
  info,
  pack,
  verify,
};
