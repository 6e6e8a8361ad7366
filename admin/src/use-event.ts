import { useCallback, useLayoutEffect, useRef } from 'react';

/** A function that never changes and runs the latest render's code, for an effect to call. */
export function useEvent<Result>(handler: () => Result): () => Result {
  const latest = useRef(handler);
  useLayoutEffect(() => {
    latest.current = handler;
  });
  return useCallback(() => latest.current(), []);
}
