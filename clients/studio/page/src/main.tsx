import { createRoot } from 'react-dom/client';
import './theme.css';
import { connect } from './connection';

connect();
createRoot(document.getElementById('studio')!).render(<h1>rtm studio</h1>);
