import { Button } from '@strapi/design-system';
import { useState, type ReactNode } from 'react';

import type { FieldTarget } from '../../../contracts/references';
import { host } from '../host';
import { useText } from '../i18n';
import { Row, Stack, Text } from '../ui/layout';
import { ComparisonView } from './ComparisonView';

/** A revision, and those that it can be compared with. */
export interface Comparable {
  id: string;
  origin: string;
  previous?: string;
  published?: string;
}

interface CompareProps {
  target: FieldTarget;
  revision: Comparable;
  action?: ReactNode;
  onClose(): void;
}

export function CompareModal({ target, revision, action, onClose }: CompareProps) {
  const { t } = useText();
  const [base, setBase] = useState<'previous' | 'published'>('previous');
  const choice = (name: typeof base) => (
    <Button
      variant={base === name ? 'secondary' : 'tertiary'}
      aria-pressed={base === name}
      onClick={() => setBase(name)}
    >
      {t(`compare.with.${name}`)}
    </Button>
  );
  return (
    <host.kit.Modal title={t('compare.title')} endAction={action} onClose={onClose}>
      <Stack gap={4}>
        <Text muted>{revision.origin}</Text>
        {revision.published && (
          <Row>
            {choice('previous')}
            {choice('published')}
          </Row>
        )}
        <ComparisonView {...target} from={revision[base]} to={revision.id} />
      </Stack>
    </host.kit.Modal>
  );
}
