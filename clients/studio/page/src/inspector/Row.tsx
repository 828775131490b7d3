import type { ReactElement, ReactNode } from 'react';

import { useEditing, type ControlProps } from './editing';

interface Props extends Omit<ControlProps, 'value'> {
  /** Why what was typed has not been applied. */
  complaint?: string | undefined;
  children: ReactNode;
}

/** A parameter's name and meaning, around its controls. */
export function Row({ parameter, path, complaint, children }: Props): ReactElement {
  const isFaulty = useEditing().faultyParameter === path;
  return (
    <div className="parameter" data-type={parameter.type} data-faulty={isFaulty || undefined}>
      <div className="parameter-label">
        <span className="parameter-name">{parameter.name}</span>
        {parameter.fixed && (
          <span className="parameter-tag" title="A change takes effect when the task is installed">
            fixed
          </span>
        )}
        {isFaulty && <span className="parameter-tag refused">refused</span>}
        <span className="parameter-summary">{parameter.summary}</span>
      </div>
      {children}
      {complaint && (
        <p className="parameter-complaint" role="alert">
          {complaint}
        </p>
      )}
    </div>
  );
}
