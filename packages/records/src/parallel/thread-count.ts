import { availableParallelism } from "node:os";
import type { OpenFile } from "../file/open-file";

export const threadsOf = ({ options }: OpenFile): number => options.threads ?? availableParallelism();
