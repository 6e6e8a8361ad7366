import { StrictMode } from 'react';
import { hydrateRoot } from 'react-dom/client';
import { Page, type PageProps } from './page';
import { joinPreview } from './preview';

const props: PageProps = JSON.parse(document.getElementById('props')!.textContent);

hydrateRoot(
  document.getElementById('root')!,
  <StrictMode>
    <Page {...props} />
  </StrictMode>,
);

if (props.view.panelOrigin) joinPreview(props.view.panelOrigin);
