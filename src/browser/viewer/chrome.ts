// The parts around the content that both pages have.
import { type Child, html, iconButton, svg } from './dom.ts';

/** The page follows the system's light or dark setting, until the button is pressed. */
export function masthead(title: string, ...controls: Child[]): HTMLElement {
  const root = document.documentElement;
  const system = matchMedia('(prefers-color-scheme: dark)');
  const setDark = (isDark: boolean): void => root.setAttribute('data-theme', isDark ? 'dark' : 'light');
  setDark(system.matches);
  system.addEventListener('change', () => setDark(system.matches));
  const logo = svg(
    'svg',
    { class: 'logo', viewBox: '0 0 16 16', 'aria-hidden': 'true' },
    svg('path', { d: 'M4.5 1.5h7L15.5 8l-4 6.5h-7L.5 8z' }),
    svg('circle', { cx: 6, cy: 6, r: 1.5 }),
    svg('circle', { cx: 10.5, cy: 8, r: 1.1 }),
    svg('circle', { cx: 7, cy: 10.5, r: 0.9 }),
  );
  return html(
    'header',
    { class: 'masthead' },
    logo,
    html('strong', {}, 'Scoria'),
    html('h1', {}, title),
    ...controls,
    iconButton('theme', 'Switch between light and dark', () => setDark(root.dataset.theme !== 'dark')),
  );
}

/** A row of tabs, with the arrow keys that ARIA asks for. */
export class Tabs<Name extends string> {
  readonly element: HTMLElement;
  current: Name;
  private readonly buttons: HTMLButtonElement[];

  constructor(
    label: string,
    private readonly names: readonly Name[],
    private readonly onChoice: (name: Name) => void,
  ) {
    this.current = names[0];
    this.buttons = names.map((name) =>
      html('button', { type: 'button', role: 'tab', onclick: () => this.choose(name) }, name),
    );
    const onkeydown = (event: KeyboardEvent): void => {
      const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
      if (!step) return;
      const next = (names.indexOf(this.current) + step + names.length) % names.length;
      this.choose(names[next]);
      this.buttons[next].focus();
    };
    this.element = html('div', { class: 'tabs', role: 'tablist', 'aria-label': label, onkeydown }, ...this.buttons);
    this.mark();
  }

  choose(name: Name): void {
    this.current = name;
    this.mark();
    this.onChoice(name);
  }

  private mark(): void {
    for (const [i, button] of this.buttons.entries()) {
      button.ariaSelected = String(this.names[i] === this.current);
      button.tabIndex = this.names[i] === this.current ? 0 : -1;
    }
  }
}
