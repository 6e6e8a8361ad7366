import { useComposedRefs } from '@strapi/design-system';
import { forwardRef, useLayoutEffect, useRef, useState } from 'react';

import { ArticleFrame, FormArticle, type ArticleInputProps } from '../article/ArticleInput';
import { useText } from '../i18n';
import { Text } from '../ui/layout';

/**
 * Strapi also renders inputs in the dialog of a related entry, and does not tell them which entry
 * that is. The address names the entry behind the dialog, so there the field offers no actions.
 */
export default forwardRef<HTMLDivElement, ArticleInputProps>(function Input(props, ref) {
  const { t } = useText();
  const frame = useRef<HTMLDivElement>(null);
  const [place, setPlace] = useState<'page' | 'dialog' | null>(null);
  useLayoutEffect(
    () => setPlace(frame.current?.closest('[role="dialog"]') ? 'dialog' : 'page'),
    [],
  );

  return (
    <ArticleFrame {...props} ref={useComposedRefs(frame, ref)}>
      {place === 'page' && <FormArticle {...props} />}
      {place === 'dialog' && <Text muted>{t('summary.inDialog')}</Text>}
    </ArticleFrame>
  );
});
