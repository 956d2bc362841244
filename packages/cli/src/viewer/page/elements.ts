// Whatever comes from a file or its name enters the page through `textElement`, and so stays text.
export const element = <T extends HTMLElement = HTMLElement>(id: string): T =>
  document.getElementById(id) as T;

export const input = (id: string): HTMLInputElement => element<HTMLInputElement>(id);

/** Control characters would be invisible, so they become their pictures. Tabs and line ends stay. */
const withPictures = (text: string): string =>
  text.replace(/\r(?=\n)|[^\t\n -\uffff]/g, (control, at: number) =>
    text.startsWith("\r\n", at) ? "" : String.fromCharCode(0x2400 + control.charCodeAt(0)),
  );

export function textElement(tag: string, className: string, text: string): HTMLElement {
  return Object.assign(document.createElement(tag), { className, textContent: withPictures(text) });
}

export function parentElement(tag: string, className: string, children: (Node | string)[]): HTMLElement {
  const parent = Object.assign(document.createElement(tag), { className });
  parent.append(...children);
  return parent;
}

export const counted = (count: number, noun: string): string =>
  `${count === 0 ? "No" : count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

export function sizeText(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  if (power === 0) return `${bytes} bytes`;
  return `${(bytes / 1000 ** power).toFixed(1)} ${"kMGT"[power - 1]}B`;
}
