/* librtm has a function of this name too, which must stay its own. */
int connection_open;
