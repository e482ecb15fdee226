// The script of the page that `--html` writes.
import type { PageData } from '../../viewer/picture.ts';
import { masthead } from './chrome.ts';
import { html } from './dom.ts';
import { Viewer } from './viewer.ts';

const { title, pictures }: PageData = JSON.parse(document.getElementById('data')?.textContent ?? '');
const viewer = new Viewer();
document.title = `${title} · Scoria`;
document.body.append(masthead(title), html('main', {}, viewer.element));
viewer.show(pictures, 0);
