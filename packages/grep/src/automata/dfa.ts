import { sideOf } from "../syntax/characters";
import { type CharacterSet, EDGE, OTHER, type Side, WORD } from "../syntax/tree";
import type { Program } from "./program";

const ASCII = 128;
const REPLACEMENT = 0xfffd;

/** A transition is one of these, or a state's row in the table. */
const UNKNOWN = 0;
const MATCHED = -1;
const HOPELESS = -2;
const FIRST = ASCII;

/** Past either limit all states are forgotten, which bounds the memory at some tens of MB. */
const MOST_STATES = 32768;
const MOST_STEPS_HELD = 2 ** 21;

interface State {
  /** The steps that the last character led to. */
  readonly steps: Int32Array;
  readonly before: Side;
  /** The transitions outside ASCII, by the character's kind. */
  readonly wide: number[];
  matchesAtEnd?: boolean;
}

/**
 * A deterministic automaton over UTF-8 whose states are made as the text reaches them, so its time
 * is linear in the text. It takes a back-reference for any text.
 */
export class Dfa {
  readonly #program: Program;
  readonly #sets: CharacterSet[];
  readonly #isAnchored: boolean;
  /** The last visit in which each step was reached. */
  readonly #visited: Float64Array;
  #visit = 0;

  /** Characters that no part of the pattern tells apart are of one kind. Kinds count from 1. */
  readonly #kinds = new Map<string, number>();
  #kindOf: Int32Array | undefined;

  #table = new Int32Array(16 * ASCII);
  #states: State[] = [];
  readonly #rows = new Map<string, number>();
  #stepsHeld = 0;

  constructor(program: Program) {
    this.#program = program;
    this.#sets = [...new Set(program.steps.flatMap((step) => (step.kind === "set" ? [step.has] : [])))];
    this.#visited = new Float64Array(program.steps.length);
    this.#isAnchored = ([WORD, OTHER] as const).every((before) =>
      ([EDGE, WORD, OTHER] as const).every((after) => this.#reach([], before, after)?.length === 0),
    );
    this.#forget();
  }

  /** Whether `bytes[start, end)` holds a match. Invalid bytes read as U+FFFD, as `TextDecoder` gives it. */
  test(bytes: Uint8Array, start: number, end: number): boolean {
    let table = this.#table;
    let row = FIRST;
    for (let at = start; at < end; ) {
      let code = bytes[at++];
      let next: number;
      if (code < ASCII) {
        next = table[row + code];
      } else {
        // The bounds of the second byte rule out long forms and surrogates (Unicode, table 3-7).
        let missing = code < 0xc2 || code > 0xf4 ? -1 : code < 0xe0 ? 1 : code < 0xf0 ? 2 : 3;
        let low = code === 0xe0 ? 0xa0 : code === 0xf0 ? 0x90 : 0x80;
        let high = code === 0xed ? 0x9f : code === 0xf4 ? 0x8f : 0xbf;
        code &= 0x3f >> missing;
        for (; missing > 0 && at < end && bytes[at] >= low && bytes[at] <= high; missing--) {
          code = (code << 6) | (bytes[at++] & 0x3f);
          low = 0x80;
          high = 0xbf;
        }
        if (missing !== 0) code = REPLACEMENT;
        next = this.#state(row).wide[this.#kind(code)] ?? UNKNOWN;
      }
      if (next <= UNKNOWN) {
        if (next === UNKNOWN) next = this.#learn(row, code);
        if (next < UNKNOWN) return next === MATCHED;
        table = this.#table;
      }
      row = next;
    }
    const state = this.#state(row);
    state.matchesAtEnd ??= !this.#reach(state.steps, state.before, EDGE);
    return state.matchesAtEnd;
  }

  #state(row: number): State {
    return this.#states[(row >> 7) - 1];
  }

  #kind(code: number): number {
    this.#kindOf ??= new Int32Array(0x110000);
    return this.#kindOf[code] || this.#learnKind(code, this.#kindOf);
  }

  #learnKind(code: number, kindOf: Int32Array): number {
    const key = sideOf(code) + this.#sets.map((has) => Number(has(code))).join("");
    kindOf[code] = this.#kinds.get(key) ?? this.#kinds.size + 1;
    this.#kinds.set(key, kindOf[code]);
    return kindOf[code];
  }

  /** The steps that want a character, reached from `from` or from the start; undefined if a match is reached. */
  #reach(from: Iterable<number>, before: Side, after: Side): number[] | undefined {
    const { steps, start } = this.#program;
    const visit = ++this.#visit;
    const waiting: number[] = [];
    const stack = [start, ...from];
    for (let index = stack.pop(); index !== undefined; index = stack.pop()) {
      if (this.#visited[index] === visit) continue;
      this.#visited[index] = visit;
      const step = steps[index];
      if (step.kind === "match") return undefined;
      if (step.kind === "set" || step.kind === "reference") waiting.push(index);
      if (step.kind === "fork") stack.push(step.other);
      if (step.kind === "assertion" ? step.holds(before, after) : step.kind !== "set") stack.push(step.next);
    }
    return waiting;
  }

  #learn(row: number, code: number): number {
    const state = this.#state(row);
    const isFull = this.#states.length >= MOST_STATES || this.#stepsHeld >= MOST_STEPS_HELD;
    if (isFull) this.#forget();
    const next = this.#follow(state, code);
    if (isFull) return next;
    if (code < ASCII) this.#table[row + code] = next;
    else state.wide[this.#kind(code)] = next;
    return next;
  }

  #follow(state: State, code: number): number {
    const side = sideOf(code);
    const waiting = this.#reach(state.steps, state.before, side);
    if (!waiting) return MATCHED;
    const reached = new Set<number>();
    for (const index of waiting) {
      const step = this.#program.steps[index];
      if (step.kind !== "set") reached.add(index);
      else if (step.has(code)) reached.add(step.next);
    }
    if (reached.size === 0 && this.#isAnchored) return HOPELESS;
    return this.#rowOf(Int32Array.from(reached).sort(), side);
  }

  #rowOf(steps: Int32Array, before: Side): number {
    const key = `${before}:${steps.join()}`;
    const known = this.#rows.get(key);
    if (known) return known;
    const row = this.#states.push({ steps, before, wide: [] }) * ASCII;
    this.#rows.set(key, row);
    this.#stepsHeld += steps.length;
    if (row >= this.#table.length) {
      const table = new Int32Array(row * 2);
      table.set(this.#table);
      this.#table = table;
    }
    return row;
  }

  #forget(): void {
    this.#table.fill(UNKNOWN);
    this.#states = [];
    this.#rows.clear();
    this.#stepsHeld = 0;
    this.#rowOf(new Int32Array(0), EDGE);
  }
}
