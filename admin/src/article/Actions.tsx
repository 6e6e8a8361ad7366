import { Button } from '@strapi/design-system';
import { Clock, Eye, Pencil, Trash } from '@strapi/icons';
import type { ReactNode } from 'react';

import { useText } from '../i18n';
import { Row, Stack } from '../ui/layout';
import type { CardView } from './card-view';
import type { Dialog } from './Dialogs';

interface ActionsProps extends CardView {
  /** False in the side panel, where the buttons stand in a column. */
  custom: boolean;
  show(dialog: Dialog): void;
}

export function Actions({ article, editor, editable, configured, custom, show }: ActionsProps) {
  const { t } = useText();
  const { form, target, status, content, needsSave } = article;
  const hasArticle = content === 'article' && !needsSave && form.view !== 'version';
  const changeable = editable && hasArticle && status !== undefined;
  const opening = editor.launch.phase === 'opening';

  function onEdit(): void {
    if (content === 'text' || status?.otherEditor) show({ name: 'open' });
    else void editor.open();
  }

  const button = (dialog: Dialog, label: string, icon?: ReactNode) => (
    <Button
      key={dialog.name}
      variant="tertiary"
      startIcon={icon}
      fullWidth={!custom}
      onClick={() => show(dialog)}
    >
      {label}
    </Button>
  );

  const buttons = [
    editable && (
      // Not `loading`, which would disable the button and so drop the keyboard's focus.
      <Button
        key="edit"
        variant={custom ? 'default' : 'secondary'}
        startIcon={<Pencil />}
        fullWidth={!custom}
        disabled={!configured}
        aria-busy={opening}
        onClick={onEdit}
      >
        {t(opening ? 'editor.opening' : needsSave ? 'action.saveAndEdit' : 'action.edit')}
      </Button>
    ),
    hasArticle && button({ name: 'preview' }, t('action.preview'), <Eye />),
    target && status?.hasHistory && button({ name: 'history' }, t('action.history'), <Clock />),
    changeable && button({ name: 'remove' }, t('action.remove'), <Trash />),
    changeable && !custom && button({ name: 'release' }, t('action.release')),
  ].filter(Boolean);

  if (buttons.length === 0) return null;
  return custom ? <Row>{buttons}</Row> : <Stack>{buttons}</Stack>;
}
