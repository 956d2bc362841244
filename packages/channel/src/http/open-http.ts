import type { OpenedLocation, SourceOptions } from "../location";
import { httpTransport } from "./http-transport";
import { openRemote } from "./open-remote";

export const openHttp = (location: string | URL, options: SourceOptions): Promise<OpenedLocation> =>
  openRemote(httpTransport(location, options), options);
