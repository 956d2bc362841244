// The links and headings of a Markdown page.

const withoutCode = (page: string): string => page.replace(/^ *(`{3,})[\s\S]*?^ *\1 *$/gm, "");

/** The targets of the links and images that lead into the repository. */
export function localLinks(page: string): string[] {
  const prose = withoutCode(page).replace(/`[^`\n]*`/g, "");
  return [...prose.matchAll(/\]\(([^)\s]+)\)/g)]
    .map(([, link]) => link)
    .filter((link) => !link.includes("://"));
}

/** The anchor of each heading, as GitHub spells it. */
export function anchorsOf(page: string): string[] {
  return [...withoutCode(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );
}
