import { useEffect } from 'react';

import { useEvent } from './use-event';

const TICK_MS = 500;

interface Refreshable {
  poll(milliseconds: number): void;
  refreshIfOlderThan(milliseconds: number): void;
}

/** Asks again when the admin comes back to the tab and, while it shows, every `interval()` milliseconds. */
export function useRefreshing(resource: Refreshable | null, interval?: () => number): void {
  const currentInterval = useEvent(() => interval?.() ?? Infinity);
  const polls = interval !== undefined;
  useEffect(() => {
    if (!resource) return undefined;
    const onReturn = () => document.hidden || resource.refreshIfOlderThan(TICK_MS);
    const onTick = () => document.hidden || resource.poll(currentInterval());
    const timer = polls ? setInterval(onTick, TICK_MS) : undefined;
    window.addEventListener('focus', onReturn);
    document.addEventListener('visibilitychange', onReturn);
    return () => {
      clearInterval(timer);
      window.removeEventListener('focus', onReturn);
      document.removeEventListener('visibilitychange', onReturn);
    };
  }, [resource, polls, currentInterval]);
}
