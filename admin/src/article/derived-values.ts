import type { EntryForm, FormValues } from '../host';

/** A cover is a file, and is told by its id. Each input has its own way to say "empty". */
const spellingOf = (value: unknown): string =>
  String((typeof value === 'object' ? (value as { id?: number } | null)?.id : value) ?? '');

/** What was put into a form since it loaded its entry. Every field of the entry can bring news. */
const adopted = new WeakMap<object, FormValues>();

/** Those of the entry's derived values that the form should take: all but the ones being edited. */
export function takeDerived({ values, saved }: EntryForm, derived: FormValues): FormValues {
  if (!saved) return {};
  const earlier = { ...saved.values, ...adopted.get(saved.values) };
  const isUntouched = ([name]: [string, unknown]): boolean =>
    spellingOf(values[name]) === spellingOf(earlier[name]);
  const taken = Object.fromEntries(Object.entries(derived).filter(isUntouched));
  adopted.set(saved.values, { ...adopted.get(saved.values), ...taken });
  return taken;
}
