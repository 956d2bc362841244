export type { Archive, ArchiveMember } from "./contracts";
export { type ArchiveOptions, openArchive } from "./open-archive";
export { openTar } from "./tar/open-tar";
export type { TarOptions } from "./tar/options";
export { openZip } from "./zip/open-zip";
