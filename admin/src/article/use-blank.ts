import { useEffect } from 'react';

import { BLANK_STAND_IN } from '../../../contracts/stand-in';
import type { EntryForm } from '../host';
import { permits, valueAt, type FormField } from './form-fields';

/**
 * Where Save checks `required`, an entry could never be saved to get its first article. The blank
 * goes in only when there is something to save, so an entry that is just looked at stays unmodified.
 */
export function useBlankStandIns(form: EntryForm, fields: FormField[]): void {
  const needed = form.validatesOnSave && form.view === 'draft' && (form.modified || !form.saved);
  useEffect(() => {
    if (!needed) return;
    for (const { path, required } of fields) {
      if (required && !valueAt(form.values, path) && permits(form.editable, path)) {
        form.setValue(path, BLANK_STAND_IN);
      }
    }
  });
}
