// Runs before every test file: speeds up comparisons, and checks each test for leaks.
import { beforeEach, expect } from "vitest";
import { watchForLeaks } from "./leaks";
import { quickEquality } from "./quick-equality";

expect.addEqualityTesters([quickEquality]);
beforeEach(({ onTestFinished }) => onTestFinished(watchForLeaks()));
