import type { ReactElement } from 'react';

import type { Description, Values } from '../protocol';
import { Controls } from './Controls';
import { EditingContext, useEditing, type ControlProps, type Editing } from './editing';
import './inspector.css';
import './inputs.css';

interface Props extends Editing {
  description: Description;
  /** Only what is set. The rest is the descriptor's default. */
  values: Values;
}

function StandardSwitch({ parameter, path, value }: ControlProps): ReactElement {
  const { apply } = useEditing();
  return (
    <button
      role="switch"
      aria-checked={value === true}
      title={parameter.summary}
      onClick={() => apply(path, value !== true)}
    >
      {parameter.name}
    </button>
  );
}

/** The controls of any module, made from its descriptor alone. */
export function Inspector({ description, values, ...editing }: Props): ReactElement {
  const standard = description.parameters.filter((parameter) => parameter.standard);
  const own = description.parameters.filter((parameter) => !parameter.standard);
  return (
    <EditingContext.Provider value={editing}>
      <div className="inspector" key={description.name}>
        {standard.length > 0 && (
          <div className="inspector-switches">
            {standard.map((parameter) => (
              <StandardSwitch
                key={parameter.name}
                parameter={parameter}
                path={parameter.name}
                value={values[parameter.name]}
              />
            ))}
          </div>
        )}
        <Controls parameters={own} values={values} />
        {own.length === 0 && <p className="inspector-note">It has no parameters of its own.</p>}
        {description.details && (
          <details className="inspector-note">
            <summary>About {description.name}</summary>
            <p>{description.details}</p>
          </details>
        )}
      </div>
    </EditingContext.Provider>
  );
}
