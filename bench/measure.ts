import { execFileSync } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

export interface Figure {
  name: string;
  /** The medians behind the value. */
  detail: string;
  value: number;
  unit: string;
  /** The bound that the value should keep to, if it has one. */
  mark?: { atMost: number } | { atLeast: number };
}

export type Case = () => Promise<Figure[]>;

export function median(values: number[]): number {
  const sorted = [...values].sort((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc') as () => void;

/**
 * Starts both sides of a ratio alike. Building an archive leaves garbage, whose collection would slow
 * the download. And the baseline starts a process, after which a virtual machine sends faster.
 */
export async function settle(): Promise<void> {
  collectGarbage();
  await sleep(50);
  execFileSync('true');
}

export async function timed(work: () => Promise<unknown>): Promise<number> {
  const startedAt = performance.now();
  await work();
  return performance.now() - startedAt;
}

/** Takes turns, so that a slow spell of the machine hits all alike. The first round only warms up. */
export async function medians<Name extends string>(
  rounds: number,
  samplers: Record<Name, () => Promise<number>>,
): Promise<Record<Name, number>> {
  const names = Object.keys(samplers) as Name[];
  const samples = names.map((): number[] => []);
  for (let round = 0; round <= rounds; round += 1) {
    for (const [index, name] of names.entries()) samples[index].push(await samplers[name]());
  }
  const results = names.map((name, index) => [name, median(samples[index].slice(1))]);
  return Object.fromEntries(results);
}

const ms = (value: number): string => `${value.toFixed(value < 100 ? 1 : 0)} ms`;

export function ratio(name: string, a: number, b: number, mark?: Figure['mark']): Figure {
  return { name, detail: `${ms(a)} / ${ms(b)}`, value: a / b, unit: '×', mark };
}

export function sizeRatio(name: string, a: number, b: number, mark?: Figure['mark']): Figure {
  const kb = (bytes: number): string => `${(bytes / 1000).toFixed(bytes < 100_000 ? 1 : 0)} kB`;
  return { name, detail: `${kb(a)} / ${kb(b)}`, value: a / b, unit: '×', mark };
}

export function tableRow({ name, detail, value, unit, mark }: Figure): string {
  const shown = `${Number(value.toFixed(value < 10 ? 2 : 0))} ${unit}`;
  if (!mark) return `| ${name} | ${detail} | ${shown} | | |`;
  const [bound, isMet] =
    'atMost' in mark
      ? [`≤ ${mark.atMost}`, value <= mark.atMost]
      : [`≥ ${mark.atLeast}`, value >= mark.atLeast];
  return `| ${name} | ${detail} | ${shown} | ${bound} | ${isMet ? 'met' : 'missed'} |`;
}
