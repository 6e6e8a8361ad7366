import { useEffect } from 'react';

type Listener = (error: unknown) => void;

interface Action {
  type: string;
  payload?: unknown;
}

/** Only the last one is called: the menu can be on the page twice. */
const listeners: Listener[] = [];

/** A Redux middleware for the panel's store, through which its requests go. */
export const reportFailedRequests =
  () => (next: (action: Action) => unknown) => (action: Action) => {
    if (action.type?.endsWith('/executeMutation/rejected')) listeners.at(-1)?.(action.payload);
    return next(action);
  };

export function useFailedRequests(listener: Listener): void {
  useEffect(() => {
    listeners.push(listener);
    return () => void listeners.splice(listeners.indexOf(listener), 1);
  }, [listener]);
}
