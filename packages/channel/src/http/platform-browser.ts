import type * as node from "./platform-node";

export const IS_BROWSER: boolean = true;

/** The HTTP cache would make requests for ranges of one file wait for each other, and could hide a change. */
export const platformFetch: typeof node.platformFetch = (url, init, { ownFetch }) =>
  ownFetch ? ownFetch(url, init) : fetch(url, { ...init, cache: "no-store" });

export const variable: typeof node.variable = () => undefined;

export const readSettingsFile: typeof node.readSettingsFile = async () => "";
