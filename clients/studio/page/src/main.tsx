import { ReactFlowProvider } from '@xyflow/react';
import { createRoot } from 'react-dom/client';

import './theme.css';
import { connect } from './connection';
import { Studio } from './shell/Studio';
import { watchDaemon } from './state/daemon';
import { keepFollowing } from './state/following';
import { keepEditor } from './state/storage';
import { followTheme } from './state/theme';
import { keepTuning } from './state/tuning';
import { keepChecking } from './state/verdict';

followTheme();
keepEditor();
watchDaemon();
keepChecking();
keepFollowing();
keepTuning();
connect();

createRoot(document.getElementById('studio')!).render(
  <ReactFlowProvider>
    <Studio />
  </ReactFlowProvider>,
);
