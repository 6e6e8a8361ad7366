import { useForm } from '@strapi/strapi/admin';
import { useEffect, useRef } from 'react';

import { followPath } from '../article/form-fields';
import type { EntryForm, FormValues } from '../host';

const RENDER_GRACE_MS = 1000;

interface Reload {
  stored: FormValues;
  initialValues: object;
  /** The form in which the paths of `stored` hold. */
  values: FormValues;
  /** The form as last seen with edits that were made while the document was on its way. */
  edited?: FormValues;
}

/**
 * An untouched form reloads its document, so that it shows as Modified and leaving does not prompt.
 * A reload resets the whole form, so a form with edits is given just these values.
 */
export function useAdopt(refetch: () => unknown): EntryForm['adopt'] {
  const { modified, values, initialValues, onChange, setValues } = useForm(
    'Verstka',
    (form) => form,
  );
  const reload = useRef<Reload | null>(null);

  useEffect(() => {
    const pending = reload.current;
    if (!pending) return;
    if (initialValues === pending.initialValues) {
      if (modified) pending.edited = values as FormValues;
      return;
    }
    reload.current = null;
    if (!pending.edited) return;
    setValues(pending.edited);
    for (const [oldPath, value] of Object.entries(pending.stored)) {
      // One of the edits may have put another block at that path.
      const path = followPath(pending.values, oldPath, pending.edited);
      if (path) onChange(path, value);
    }
  });

  return (stored) => {
    if (modified) return Object.entries(stored).forEach(([path, value]) => onChange(path, value));
    const pending = { stored, initialValues, values: values as FormValues };
    reload.current = pending;
    // A reload that failed or changed nothing must not be taken for a later save or discard.
    void Promise.resolve(refetch()).then(() =>
      setTimeout(() => {
        if (reload.current === pending) reload.current = null;
      }, RENDER_GRACE_MS),
    );
  };
}
