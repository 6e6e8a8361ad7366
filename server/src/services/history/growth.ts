type Listener = (material: string) => void;

const listeners = new Set<Listener>();

/** Returns a function that stops the listening. */
export function onHistoryGrowth(listener: Listener): () => void {
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

/** Call it outside any transaction, once a material has a new revision. */
export function announceHistoryGrowth(material: string): void {
  for (const listener of listeners) listener(material);
}
