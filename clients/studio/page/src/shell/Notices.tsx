import type { ReactElement } from 'react';

import { isServerUp } from '../connection';
import { useDaemon } from '../state/daemon';
import { dismiss, useNotices, type Notice } from '../state/notices';
import { IconButton } from '../widgets/IconButton';

function Outage(): ReactElement | undefined {
  const text = useDaemon((daemon) => (daemon.isConnected ? '' : daemon.text));
  if (!text) return undefined;
  return (
    <div className="notice" data-tone="error" role="alert">
      <div className="grow">
        {text}
        <p className="hint">
          {isServerUp()
            ? 'You can go on editing, and save.'
            : 'Save your graph here, and open it at the address of the next rtm studio.'}
        </p>
      </div>
    </div>
  );
}

function Card({ notice }: { notice: Notice }): ReactElement {
  const { tone, text, details, action } = notice;

  function act(): void {
    dismiss(notice);
    action?.run();
  }

  return (
    <div className="notice" data-tone={tone} role={tone === 'news' ? 'status' : 'alert'}>
      <div className="grow">
        {text}
        {details && (
          <ul className="hint">
            {details.map((detail, index) => (
              <li key={index}>{detail}</li>
            ))}
          </ul>
        )}
      </div>
      {action && <button onClick={act}>{action.label}</button>}
      <IconButton icon="close" label="Dismiss" onClick={() => dismiss(notice)} />
    </div>
  );
}

export function Notices(): ReactElement {
  const { notices } = useNotices();
  return (
    <div className="notices">
      {notices.map((notice) => (
        <Card key={notice.text} notice={notice} />
      ))}
      <Outage />
    </div>
  );
}
