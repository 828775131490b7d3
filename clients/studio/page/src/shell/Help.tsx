import type { ReactElement, Ref } from 'react';

import { IconButton } from '../widgets/IconButton';
import type { Shortcut } from './shortcuts';

interface Props {
  ref: Ref<HTMLDialogElement>;
  shortcuts: Shortcut[];
}

export function Help({ ref, shortcuts }: Props): ReactElement {
  return (
    <dialog ref={ref} className="help" aria-label="Keys">
      <form method="dialog" className="row">
        <h2 className="grow">Keys</h2>
        <IconButton icon="close" label="Close" type="submit" />
      </form>
      <dl>
        {shortcuts.map(({ keys, does }) => (
          <div key={does} className="row">
            <dt className="grow">{does}</dt>
            <dd className="row">
              {keys.map((key) => (
                <kbd key={key}>{key}</kbd>
              ))}
            </dd>
          </div>
        ))}
      </dl>
      <p className="hint">
        To wire by pointer or touch, drag from one port to another, or tap one and then the other. A
        module that is dropped on a wire goes into it.
      </p>
    </dialog>
  );
}
