import { useEffect } from 'react';

import { BLANK_STAND_IN } from '../../../contracts/stand-in';
import type { EntryForm } from '../host';
import { permits, valueAt, type FormField } from './form-fields';

/** Where Save checks `required`, an entry could otherwise never be saved to get its first article. */
export function needsBlank(form: EntryForm, { path, required }: FormField): boolean {
  return (
    form.validatesOnSave && required && !valueAt(form.values, path) && permits(form.editable, path)
  );
}

/**
 * The blank goes in only when there is something to save, so an entry that is just looked at stays
 * unmodified. Rich text is left alone: someone may be about to type there.
 */
export function useBlankStandIns(form: EntryForm, fields: FormField[]): void {
  useEffect(() => {
    if (form.view !== 'draft' || (form.saved && !form.modified)) return;
    for (const field of fields) {
      if (field.custom && needsBlank(form, field)) form.setValue(field.path, BLANK_STAND_IN);
    }
  });
}
