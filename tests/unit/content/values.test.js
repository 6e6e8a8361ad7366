import fc from 'fast-check';
import { formatStandIn, mentionsStandIn, parseStandIn } from '../../../contracts/stand-in';
import {
  formatValue,
  LONGEST_MARKER,
  parseValue,
} from '../../../server/src/services/fields/marker';

const RUNS = { seed: 1, numRuns: 200 };
const slot = fc.stringMatching(/^[0-9a-f]{12}$/);
const text = fc.string({ unit: 'grapheme' });
const minLength = fc.nat(400);

const standIn = fc.record({
  revision: fc.uuid(),
  ref: fc.record({
    contentType: fc.constantFrom('api::article.article', 'plugin::users-permissions.user'),
    documentId: fc.stringMatching(/^[0-9a-z]{1,24}$/),
    locale: fc.constantFrom(null, 'en', 'zh-Hans-CN'),
    field: fc.constantFrom('body', 'chapters.sections.long_body'),
    slot: fc.option(slot),
  }),
});

test('a stored value is taken apart as it was put together', () => {
  const stored = fc.record({ body: text, revision: fc.option(fc.uuid()), slot: fc.option(slot) });
  const roundTrip = (value, length) =>
    expect(parseValue(formatValue(value, length))).toEqual(value);
  fc.assert(fc.property(stored, minLength, roundTrip), RUNS);
});

test("an article's marker is within the tail that is scanned for revisions in use", () => {
  const value = { body: '', revision: '0'.repeat(36), slot: '0'.repeat(12) };
  expect(formatValue(value, 400).length).toBeLessThanOrEqual(LONGEST_MARKER);
});

test('the last marker counts, even with text behind it', () => {
  const [inner, outer] = ['1', '2'].map((digit) => digit.repeat(36));
  const body = formatValue({ body: '<p>A</p>', revision: inner, slot: null });
  const appended = '<p>Added by a program</p>'.repeat(20);
  const value = formatValue({ body, revision: outer, slot: null }) + appended;
  expect(parseValue(value)).toEqual({ body: body + appended, revision: outer, slot: null });
});

test('a stand-in reads back whatever its padding, and reports the text around it', () => {
  const check = (value, length, typed) => {
    const formatted = formatStandIn(value, length);
    expect(formatted.length).toBeGreaterThanOrEqual(length);
    expect(parseStandIn(`\n${formatted}${typed}`)).toEqual({ ...value, beside: typed.trim() });
  };
  fc.assert(fc.property(standIn, minLength, text, check), RUNS);
});

test('a stand-in with text typed before its closing brackets is damaged, not whole', () => {
  const check = (value) => {
    const damaged = formatStandIn(value).replace(']]', 'x]]');
    expect([parseStandIn(damaged), mentionsStandIn(damaged)]).toEqual([null, true]);
  };
  fc.assert(fc.property(standIn, check), RUNS);
});
