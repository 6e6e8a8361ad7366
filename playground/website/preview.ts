/** Strapi's Preview, on both sides. */

/** A file for the Strapi app, which adds to its config/admin. */
export function previewConfig(websiteUrl: string, secret: string): Record<string, string> {
  const source = `module.exports = {
  preview: {
    enabled: true,
    config: {
      allowedOrigins: [${JSON.stringify(websiteUrl)}],
      handler: (uid, { documentId, locale, status = 'draft' }) =>
        ${JSON.stringify(`${websiteUrl}/articles/`)} + documentId + '?' +
        new URLSearchParams({ preview: ${JSON.stringify(secret)}, status, locale: locale || '' }),
    },
  },
};
`;
  return { 'config/env/production/admin.js': source };
}

/** In the browser: reloads when the entry is saved, and runs the script with which Strapi edits in place. */
export function joinPreview(panelOrigin: string): void {
  addEventListener('message', ({ origin, data }) => {
    if (origin !== panelOrigin) return;
    if (data.type === 'strapiUpdate') location.reload();
    if (data.type === 'strapiScript') {
      document.head.append(
        Object.assign(document.createElement('script'), { textContent: data.payload.script }),
      );
    }
  });
  parent.postMessage({ type: 'previewReady' }, panelOrigin);
}
