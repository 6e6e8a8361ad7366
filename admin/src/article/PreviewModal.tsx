import { Button, Flex } from '@strapi/design-system';
import { Monitor, Phone } from '@strapi/icons';
import { useId, useState } from 'react';

import type { RevisionSummary } from '../../../contracts/article';
import type { FieldTarget } from '../../../contracts/references';
import { api } from '../api';
import { host } from '../host';
import { useText } from '../i18n';
import { Row } from '../ui/layout';
import { Loaded } from '../ui/Loaded';
import { useResource } from '../use-resource';
import { useRevisionText } from './Summary';

const DEVICES = [
  { name: 'desktop', width: '100%', icon: <Monitor /> },
  { name: 'phone', width: 390, icon: <Phone /> },
] as const;

interface PreviewProps {
  target: FieldTarget;
  revision?: RevisionSummary;
  published: boolean;
  onClose(): void;
}

function backendUrl(): string {
  return (window as unknown as { strapi: { backendURL: string } }).strapi.backendURL;
}

export function PreviewModal({ target, revision, published, onClose }: PreviewProps) {
  const { t } = useText();
  const describe = useRevisionText();
  const [device, setDevice] = useState<(typeof DEVICES)[number]>(DEVICES[0]);
  const preview = useResource(`preview ${useId()}`, () =>
    api.preview({ ...target, revision: revision?.id, status: published ? 'published' : undefined }),
  );
  const title = revision
    ? `${t('preview.title')} · ${describe(revision).origin}`
    : t('preview.title');

  const devices = (
    <Row>
      {DEVICES.map((option) => (
        <Button
          key={option.name}
          variant={option === device ? 'secondary' : 'tertiary'}
          aria-pressed={option === device}
          startIcon={option.icon}
          onClick={() => setDevice(option)}
        >
          {t(`preview.${option.name}`)}
        </Button>
      ))}
    </Row>
  );

  return (
    <host.kit.Modal title={title} wide startAction={devices} onClose={onClose}>
      <Flex justifyContent="center" background="neutral150" hasRadius height="calc(90vh - 210px)">
        <Loaded from={preview}>
          {({ path }) => (
            // Without allow-same-origin, the article's scripts cannot reach the admin panel.
            <iframe
              title={t('preview.frame')}
              src={backendUrl() + path}
              sandbox="allow-scripts"
              referrerPolicy="no-referrer"
              style={{ width: device.width, height: '100%', border: 0, background: 'white' }}
            />
          )}
        </Loaded>
      </Flex>
    </host.kit.Modal>
  );
}
