import { Button, Flex } from '@strapi/design-system';
import { Monitor, Phone } from '@strapi/icons';
import { useId, useState, type ReactNode } from 'react';

import type { PreviewResponse } from '../../../contracts/article';
import { host } from '../host';
import { useText } from '../i18n';
import { Row } from './layout';
import { Loaded } from './Loaded';
import { PreviewFrame } from './PreviewFrame';
import { useResource } from '../use-resource';

const DEVICES = [
  { name: 'desktop', width: 1280, icon: <Monitor /> },
  { name: 'phone', width: 390, icon: <Phone /> },
] as const;

interface PreviewProps {
  /** What is shown, for the dialog's title. */
  subject?: string;
  load(): Promise<PreviewResponse>;
  action?: ReactNode;
  onClose(): void;
}

export function PreviewDialog({ subject, load, action, onClose }: PreviewProps) {
  const { t } = useText();
  const [device, setDevice] = useState<(typeof DEVICES)[number]>(DEVICES[0]);
  const preview = useResource(`preview ${useId()}`, load);
  const title = subject ? `${t('preview.title')} · ${subject}` : t('preview.title');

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
    <host.kit.Modal title={title} wide startAction={devices} endAction={action} onClose={onClose}>
      <Flex justifyContent="center" background="neutral150" hasRadius height="calc(90vh - 210px)">
        <Loaded from={preview}>
          {({ path }) => <PreviewFrame path={path} width={device.width} onEscape={onClose} />}
        </Loaded>
      </Flex>
    </host.kit.Modal>
  );
}
