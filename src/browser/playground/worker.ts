// The optimizer runs apart from the page, so that a slow statement never holds up typing.
import type { Draft } from './protocol.ts';
import { reportOn } from './report.ts';

addEventListener('message', ({ data }: MessageEvent<Draft>) =>
  reportOn(data).then((report) => postMessage(report), reportError),
);
