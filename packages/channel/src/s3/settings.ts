// Options first, then the AWS_* variables, then the shared files: the order of the AWS command line.
import { readSettingsFile, variable } from "#remote";
import { parseHttpUrl } from "../http/redirects";
import type { S3Credentials, S3Options } from "../location";
import { parseIni, type Section } from "./ini";

export interface S3Settings {
  region: string;
  endpoint?: URL;
  /** Undefined if requests go unsigned. */
  credentials?: S3Credentials;
  /** A setting by which the profile gets its keys from elsewhere, which takes the AWS SDK. */
  delegation?: string;
}

const DELEGATIONS = ["role_arn", "sso_session", "sso_start_url", "credential_process", "login_session"];

/** A region becomes part of a host name. */
export const isRegion = (text: string): boolean => /^[\w-]{1,64}$/.test(text);

export async function loadSettings(options: S3Options): Promise<S3Settings> {
  const isComplete = options.credentials !== undefined && options.region && options.endpoint;
  const { profile, services } = isComplete
    ? { profile: new Map(), services: undefined }
    : await loadProfile(options);

  const region =
    options.region ??
    variable("AWS_REGION") ??
    variable("AWS_DEFAULT_REGION") ??
    profile.get("region") ??
    "us-east-1";
  if (!isRegion(region)) throw new TypeError("The S3 region must be a name such as eu-west-1");

  const ignored =
    variable("AWS_IGNORE_CONFIGURED_ENDPOINT_URLS") ?? profile.get("ignore_configured_endpoint_urls");
  const configured =
    variable("AWS_ENDPOINT_URL_S3") ??
    variable("AWS_ENDPOINT_URL") ??
    services?.get("s3.endpoint_url") ??
    profile.get("endpoint_url");
  const address = options.endpoint ?? (ignored?.toLowerCase() === "true" ? undefined : configured);
  const endpoint = address === undefined ? undefined : parseHttpUrl(address);
  if (address !== undefined && !endpoint)
    throw new TypeError("The S3 endpoint must be a URL that starts with https:// or http://");

  if (options.credentials !== undefined) return { region, endpoint };
  const fromVariables = options.profile
    ? undefined
    : keysFrom((name) => variable(name.toUpperCase()), "The environment");
  const credentials = fromVariables ?? keysFrom((name) => profile.get(name), "The AWS profile");
  return { region, endpoint, credentials, delegation: DELEGATIONS.find((name) => profile.has(name)) };
}

async function loadProfile(options: S3Options): Promise<{ profile: Section; services?: Section }> {
  const name = options.profile ?? variable("AWS_PROFILE") ?? variable("AWS_DEFAULT_PROFILE") ?? "default";
  const paths = [
    variable("AWS_CONFIG_FILE") ?? "~/.aws/config",
    variable("AWS_SHARED_CREDENTIALS_FILE") ?? "~/.aws/credentials",
  ];
  const [config, credentials] = (await Promise.all(paths.map(readSettingsFile))).map(parseIni);
  const sections = [
    name === "default" ? config.get(name) : undefined,
    config.get(`profile ${name}`),
    credentials.get(name),
  ];
  if (name !== "default" && !sections.some(Boolean)) {
    throw new TypeError(`There is no AWS profile "${name}" in ${paths.join(" or ")}`);
  }
  const profile: Section = new Map(sections.flatMap((section) => [...(section ?? [])]));
  return { profile, services: config.get(`services ${profile.get("services")}`) };
}

/** The variables and the files use the same names, apart from their case. */
function keysFrom(get: (name: string) => string | undefined, place: string): S3Credentials | undefined {
  const [accessKeyId, secretAccessKey] = [get("aws_access_key_id"), get("aws_secret_access_key")];
  if (accessKeyId && secretAccessKey)
    return { accessKeyId, secretAccessKey, sessionToken: get("aws_session_token") };
  if (!accessKeyId && !secretAccessKey) return undefined;
  throw new TypeError(
    `${place} has only one of AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY; set both or neither`,
  );
}
