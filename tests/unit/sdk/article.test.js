import { articleZip, memoryStorage, sha256, urlFor, useVerstka } from './support';

const verstka = useVerstka();
const zip = articleZip({ media: { 'A.JPG': 'picture' } });
const metadata = { user_email: 'ann@example.com' };

test('storage and hooks get the material, its metadata and the files', async () => {
  const contentPreSave = jest.fn();
  const earlierFiles = jest.fn();
  const handlers = { contentPreSave, storage: memoryStorage({ earlierFiles }) };
  const { saved, storage } = await verstka.save(zip, { fields: { metadata }, handlers });

  expect(contentPreSave).toHaveBeenCalledWith({ materialId: 'm1', metadata });
  const file = { name: 'A.JPG', extension: 'jpg', mime: 'image/jpeg', sha256: sha256('picture') };
  expect(storage.saveFiles.mock.calls).toEqual([
    [[expect.objectContaining(file)], { kind: 'media', materialId: 'm1', metadata }],
  ]);
  expect(saved).toMatchObject({ materialId: 'm1', metadata, missingFiles: [] });
  expect(earlierFiles).not.toHaveBeenCalled();
});

test('the state changes only in clientUrl', async () => {
  const state = (url) =>
    `{"blocks":["dummy-a.jpg"],"__proto__":{"x":1},"assets":{"a.jpg":{"w":1${url}},"odd":null}}`;
  const { body } = await verstka.save(articleZip({ media: { 'a.jpg': 'a' }, state: state('') }));
  expect(JSON.stringify(body.data.vms_json)).toBe(state(`,"clientUrl":"${urlFor('a')}"`));
});

test('an article without files does not call storage', async () => {
  const { body, storage } = await verstka.save(articleZip({ state: { assets: [] } }));
  expect(body).toEqual({ rc: 1, rm: 'Saved successfully', data: { vms_json: { assets: [] } } });
  expect(storage.saveFiles).not.toHaveBeenCalled();
});

describe('hooks', () => {
  test.each([
    [false, 'Operation rejected'],
    [{ allow: false }, 'Operation rejected'],
    [{ allow: false, reason: 'Locked' }, 'Locked'],
  ])('pre-save %j refuses before the download', async (verdict, rm) => {
    const result = await verstka.save(zip, { handlers: { contentPreSave: async () => verdict } });
    expect([result.status, result.body]).toEqual([200, { rc: 0, rm, data: {} }]);
    expect(verstka.requests).toEqual([]);
  });

  test.each([
    [false, { rc: 0, rm: 'Operation failed', data: {} }],
    [
      { success: false, message: 'Gone' },
      { rc: 0, rm: 'Gone', data: {} },
    ],
    [
      { success: true, message: 'Kept', vmsJson: { a: 1 } },
      { rc: 1, rm: 'Kept', data: { vms_json: { a: 1 } } },
    ],
  ])('finalize %j decides the answer', async (outcome, answer) => {
    const { body } = await verstka.save(zip, { handlers: { contentFinalize: () => outcome } });
    expect(body).toEqual(answer);
  });

  const error = new Error('private detail');
  const fail = () => Promise.reject(error);

  test.each([
    [{ contentPreSave: fail }],
    [{ contentFinalize: fail }],
    [{ storage: { saveFiles: fail } }],
  ])('an exception goes to onError and not into the answer (%#)', async (broken) => {
    const onError = jest.fn(fail);
    const { status, body } = await verstka.save(zip, { handlers: { ...broken, onError } });
    expect([status, body.code]).toEqual([500, 'verstka_error']);
    expect(body.message).not.toContain('private');
    expect(onError).toHaveBeenCalledWith(error);
  });

  test('a storage that skips a file fails the save', async () => {
    const storage = { saveFiles: async () => new Map() };
    const { body, saved } = await verstka.save(zip, { handlers: { storage } });
    expect(body.message).toBe('The storage gave no URL for "A.JPG".');
    expect(saved).toBeUndefined();
  });
});

describe('files that the archive does not carry', () => {
  const later = articleZip({
    media: { 'new.jpg': 'new' },
    html: '<img src="dummy-new.jpg"><img src="dummy-old.jpg"><img src="dummy-lost%20(1).png">',
    state: {
      assets: {
        'old.jpg': { clientUrl: 'https://cdn.example/old.jpg' },
        'listed.gif': { clientUrl: '/listed.gif' },
        'local.jpg': { clientUrl: 'blob:https://editor.example/1' },
        embed: {},
      },
    },
  });

  test('come from their clientUrl, or are named as missing', async () => {
    const { body, saved } = await verstka.save(later);
    expect(saved.html).toBe(
      `<img src="${urlFor('new')}"><img src="https://cdn.example/old.jpg"><img src="dummy-lost%20(1).png">`,
    );
    expect(saved.missingFiles).toEqual(['lost (1).png', 'local.jpg']);
    expect(body).toMatchObject({
      rc: 1,
      rm: 'Saved successfully. Missing files: "lost (1).png", "local.jpg"',
    });
  });

  test('come from earlierFiles when storage has it', async () => {
    const urls = { 'old.jpg': '/1', 'lost (1).png': '/2', 'local.jpg': '/3', 'listed.gif': '/4' };
    const stale = { 'new.jpg': '/stale', 'unused.jpg': '/unused' };
    const earlierFiles = jest.fn(async () => new Map(Object.entries({ ...urls, ...stale })));
    const handlers = { storage: memoryStorage({ earlierFiles }) };
    const { body, saved } = await verstka.save(later, { handlers });

    expect(Object.fromEntries(earlierFiles.mock.calls[0][1])).toEqual({
      'old.jpg': 'https://cdn.example/old.jpg',
      'listed.gif': '/listed.gif',
    });
    expect(saved.html).toBe(`<img src="${urlFor('new')}"><img src="/1"><img src="/2">`);
    expect(saved.savedUrls).toEqual({ 'new.jpg': urlFor('new'), ...urls });
    expect(saved.vmsJson.assets['old.jpg'].clientUrl).toBe('/1');
    expect(body.rm).toBe('Saved successfully');
  });
});
