import { useCallback, useLayoutEffect, useRef } from 'react';

/** A function that never changes and runs the latest render's code, for an effect to call. */
export function useEvent<Args extends unknown[], Result>(
  callback: (...args: Args) => Result,
): (...args: Args) => Result {
  const latest = useRef(callback);
  useLayoutEffect(() => {
    latest.current = callback;
  });
  return useCallback((...args) => latest.current(...args), []);
}
