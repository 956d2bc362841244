import type { S3Credentials } from "@x/channel";
import type { OpenOptions } from "../options";
import type { Split } from "../splits/split";
import type { ErrorReport } from "./error-report";

/** A location that can be cloned. A URL stays apart from a string, because an S3 key is escaped only in a URL. */
export type SentLocation = string | Uint8Array | Blob | { href: string };

/** A thread's `workerData`. */
export interface Setup {
  readonly module: string;
  readonly location: SentLocation;
  readonly index: SentLocation | false | undefined;
  readonly options: OpenOptions;
  /** Whether S3 keys come from a function, which stays on the calling thread. */
  readonly asksForKeys: boolean;
  readonly args: unknown;
}

export type ToThread =
  { type: "split"; split: Split } | { type: "keys"; keys?: S3Credentials; error?: ErrorReport };

export type FromThread =
  | { type: "ready" }
  | { type: "result"; value: unknown }
  | { type: "failure"; error: ErrorReport }
  | { type: "warning"; message: string }
  | { type: "keys" };
