// What the page has to tell its user.

import { create } from 'zustand';

export interface Notice {
  /** Only news goes away by itself. */
  tone: 'news' | 'warning' | 'error';
  text: string;
  details?: string[];
  action?: { label: string; run: () => void };
}

const NEWS_MS = 6000;
const MOST_SHOWN = 3;

export const useNotices = create<{ notices: Notice[] }>(() => ({ notices: [] }));

export function dismiss(notice: Notice): void {
  useNotices.setState(({ notices }) => ({ notices: notices.filter((other) => other !== notice) }));
}

export function notify(notice: Notice): void {
  const others = useNotices.getState().notices.filter(({ text }) => text !== notice.text);
  useNotices.setState({ notices: [...others, notice].slice(-MOST_SHOWN) });
  if (notice.tone === 'news') setTimeout(() => dismiss(notice), NEWS_MS);
}

export function notifyError(error: unknown): void {
  notify({ tone: 'error', text: error instanceof Error ? error.message : String(error) });
}
