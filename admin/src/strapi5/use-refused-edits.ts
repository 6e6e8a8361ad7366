import { useForm } from '@strapi/strapi/admin';
import { useEffect, useRef } from 'react';

interface Attempt {
  values: object;
  initialValues: object;
}

/**
 * Strapi shows a save as done before the answer, and on a refusal rolls the whole form back to the
 * saved entry. The server refuses text typed beside an article, so this puts the edits back.
 */
export function useKeepRefusedEdits(entryVersion: unknown): void {
  const { isSubmitting, values, initialValues, setValues } = useForm('Verstka', (form) => form);
  const attempt = useRef<Attempt | null>(null);
  const wasSubmitting = useRef(false);

  useEffect(() => {
    attempt.current = null;
  }, [entryVersion]);

  useEffect(() => {
    if (isSubmitting && !wasSubmitting.current) attempt.current = { values, initialValues };
    wasSubmitting.current = isSubmitting;

    const before = attempt.current;
    if (!before || initialValues === before.initialValues) return;
    if (JSON.stringify(initialValues) !== JSON.stringify(before.initialValues)) return;
    attempt.current = null;
    setValues(before.values);
  }, [isSubmitting, values, initialValues, setValues]);
}
