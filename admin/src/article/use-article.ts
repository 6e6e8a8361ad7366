import { useEffect, useRef } from 'react';

import type { ArticleStatus } from '../../../contracts/article';
import type { FieldTarget } from '../../../contracts/references';
import { mentionsStandIn } from '../../../contracts/stand-in';
import type { Failure } from '../failure';
import type { Resource } from '../resource';
import type { EntryForm } from '../host';
import { useEvent } from '../use-event';
import { takeDerived } from './derived-values';
import { locate, valueAt } from './form-fields';
import { classifyEdit, textOf, type Edit } from './form-value';
import { useStatus } from './use-status';

export interface Article {
  form: EntryForm;
  path: string;
  /** Null until the entry, the locale and the block have been saved. */
  target: FieldTarget | null;
  status?: ArticleStatus;
  failure?: Failure;
  resource: Resource<ArticleStatus>;
  /** The form's value, with every kind of empty as ''. */
  value: string;
  content: ArticleStatus['content'];
  edit: Edit;
  /** Whether the server has yet to learn something that the editor depends on. */
  needsSave: boolean;
}

/** One Verstka field of the form, kept in step with the server. */
export function useArticle(form: EntryForm, path: string): Article {
  const located = locate(form.contentType, form.saved, form.values, path);
  const target = located?.target ?? null;
  const entryVersion = `${form.saved?.values.updatedAt} ${form.saved?.values.publishedAt}`;
  const watched = form.view === 'draft' ? target : null;
  const { data: status, failure, resource } = useStatus(watched, entryVersion);

  const value = textOf(valueAt(form.values, path));
  const stored = status && textOf(status.formValue);
  const adopted = useRef<{ value: string; entryVersion: string } | null>(null);
  const received = located ? [located.savedValue] : [];
  if (stored !== undefined) received.push(stored);
  if (adopted.current?.entryVersion === entryVersion) received.push(adopted.current.value);
  const edit = classifyEdit({ value, received, target, content: status?.content });

  const catchUp = useEvent(() => {
    if (stored === undefined || stored === value || edit !== 'none') return;
    adopted.current = { value: stored, entryVersion };
    form.adopt({ ...takeDerived(form, status?.derived ?? {}), [path]: stored || null });
  });
  // Only on news from the server: just after the form's own save, the status is the older of the two.
  useEffect(catchUp, [catchUp, resource, stored]);

  const contentInForm = mentionsStandIn(value) ? 'article' : value ? 'text' : 'empty';
  const needsSave = !target || edit === 'copy' || edit === 'text';
  const content = status && !needsSave ? status.content : contentInForm;
  return { form, path, target, status, failure, resource, value, content, edit, needsSave };
}
