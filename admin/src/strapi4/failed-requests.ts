import { useEffect } from 'react';
import { useQueryClient } from 'react-query';

interface RequestError {
  response?: { data?: { error?: unknown } };
}

const reported = new WeakSet<object>();

export function useFailedRequests(listener: (error: unknown) => void): void {
  const client = useQueryClient();
  useEffect(
    () =>
      client.getMutationCache().subscribe((mutation) => {
        const error = mutation?.state.error as RequestError | null | undefined;
        if (!error?.response || reported.has(error)) return;
        reported.add(error);
        listener(error.response.data?.error);
      }),
    [client, listener],
  );
}
