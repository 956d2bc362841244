// Options first, then the AWS_* variables, then the shared files: the order of the AWS command line.
import { readSettingsFile, variable } from "#remote";
import { parseHttpUrl } from "../http/redirects";
import type { S3Credentials, S3Options } from "../location";
import type { Addressing } from "./hosts";
import { parseIni, type Section } from "./ini";

export interface S3Settings extends Addressing {
  region: string;
  /** The path of the certificate authorities to trust. */
  caBundle?: string;
  /** Undefined if requests go unsigned. */
  credentials?: S3Credentials;
  /** Names the setting by which keys should come from elsewhere, which takes the AWS SDK. */
  delegation?: string;
}

const DELEGATING_SETTING = /^(role_arn|sso_\w+|credential_process|web_identity_token_file|login_session)$/;
const DELEGATING_VARIABLES = [
  "AWS_WEB_IDENTITY_TOKEN_FILE",
  "AWS_CONTAINER_CREDENTIALS_RELATIVE_URI",
  "AWS_CONTAINER_CREDENTIALS_FULL_URI",
];

/** A region becomes part of a host name. */
export const isRegion = (text: string): boolean => /^[\w-]{1,64}$/.test(text);

export async function loadSettings(options: S3Options): Promise<S3Settings> {
  // With these three given, the shared files are not read, so a fault in them can't get in the way.
  const isComplete = options.credentials !== undefined && options.region && options.endpoint;
  const { profile, services } = isComplete
    ? { profile: new Map<string, string>(), services: undefined }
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

  const caBundle = variable("AWS_CA_BUNDLE") ?? profile.get("ca_bundle");
  const place = { region, endpoint, caBundle, ...addressingOf(profile) };
  if (options.credentials !== undefined) return place;
  const fromVariables = options.profile
    ? undefined
    : keysFrom((name) => variable(name.toUpperCase()), "The environment");
  if (fromVariables) return { ...place, credentials: fromVariables };
  const credentials = keysFrom((name) => profile.get(name), "The AWS profile");
  const setting = [...profile.keys()].find((name) => DELEGATING_SETTING.test(name));
  const inEnvironment = credentials ? undefined : DELEGATING_VARIABLES.find(variable);
  return { ...place, credentials, delegation: setting ? `the profile's ${setting}` : inEnvironment };
}

function addressingOf(profile: Section): Addressing {
  const isOn = (name: string): boolean =>
    (
      variable(`AWS_${name.toUpperCase()}`) ??
      profile.get(`s3.${name}`) ??
      profile.get(name)
    )?.toLowerCase() === "true";
  const style = profile.get("s3.addressing_style") ?? "auto";
  if (style !== "auto" && style !== "path" && style !== "virtual")
    throw new TypeError("The AWS profile's addressing_style must be auto, path or virtual");
  return {
    style: style === "auto" ? undefined : style,
    fips: isOn("use_fips_endpoint"),
    dualStack: isOn("use_dualstack_endpoint"),
  };
}

/** The certificates of `caBundle`. Going on without them would trust others than the user chose. */
export async function loadAuthorities({ caBundle }: S3Settings): Promise<string | undefined> {
  if (caBundle === undefined) return undefined;
  const text = await readSettingsFile(caBundle);
  if (text.includes("CERTIFICATE-----")) return text;
  throw new TypeError(
    `AWS_CA_BUNDLE or ca_bundle names ${caBundle}, which is not a readable file of PEM certificates`,
  );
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
