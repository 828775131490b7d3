#include "screen.h"

#include <langinfo.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <term.h>
#include <unistd.h>

enum {
    OWN_COLOUR = -1, /* the terminal's */
};

static const struct {
    attr_t attributes;
    short colour;
} looks[STYLE_COUNT] = {
    [STYLE_PLAIN] = {A_NORMAL, OWN_COLOUR},        [STYLE_STRONG] = {A_BOLD, OWN_COLOUR},
    [STYLE_FAINT] = {A_DIM, OWN_COLOUR},           [STYLE_HEADING] = {A_REVERSE, COLOR_CYAN},
    [STYLE_ACCENT] = {A_NORMAL, COLOR_CYAN},       [STYLE_GOOD] = {A_NORMAL, COLOR_GREEN},
    [STYLE_WARNING] = {A_NORMAL, COLOR_YELLOW},    [STYLE_BAD] = {A_BOLD, COLOR_RED},
    [STYLE_TIMESHARE] = {A_NORMAL, COLOR_MAGENTA},
};

static SCREEN *terminal;
static bool coloured;
Symbols symbols;

static const char *pick(const char *unicode, const char *ascii)
{
    return screen_is_utf8() ? unicode : ascii;
}

/* All of these are in the font of the Linux console too. */
static void symbols_choose(void)
{
    symbols.used = pick("█", "#");
    symbols.reserved = pick("▒", "=");
    symbols.timeshare = pick("≡", "~");
    symbols.free = pick("·", ".");
    symbols.limit = pick("│", "|");
    symbols.filled = pick("■", "#");
    symbols.reached = pick("=", "=");
    symbols.held = pick("|", "|");
    symbols.rule = pick("─", "-");
    symbols.branch = pick("├ ", "|-");
    symbols.last_branch = pick("└ ", "`-");
    symbols.trunk = pick("│ ", "| ");
    symbols.ellipsis = pick("…", "~");
    symbols.microseconds = pick("µs", "us");
    symbols.arrows = pick("↑↓", "j/k");
}

static bool colours_start(void)
{
    const char *refusal = getenv("NO_COLOR");
    if ((refusal && *refusal) || !has_colors() || start_color() == ERR ||
        use_default_colors() == ERR)
        return false;
    for (int style = 0; style < STYLE_COUNT; style++)
        init_pair((short)(style + 1), looks[style].colour, OWN_COLOUR);
    return true;
}

/* Asked first, since newterm accepts a terminal that cannot, and leaks on one that it does not
 * know. */
static bool terminal_can_move_cursor(void)
{
    int problem = 0;
    bool can = setupterm(NULL, STDOUT_FILENO, &problem) == OK && cursor_address;
    del_curterm(cur_term);
    return can;
}

Status screen_open(void)
{
    if (!isatty(STDIN_FILENO) || !isatty(STDOUT_FILENO))
        return report_error(STATUS_BAD_INPUT,
                            "top needs a terminal; `rtm status` prints the same figures once");
    setlocale(LC_CTYPE, "");
    /* Exported, $LINES and $COLUMNS would pin the size. */
    unsetenv("LINES");
    unsetenv("COLUMNS");
    terminal = terminal_can_move_cursor() ? newterm(NULL, stdout, stdin) : NULL;
    if (!terminal) {
        const char *name = getenv("TERM");
        return report_error(STATUS_FAILED,
                            "top cannot draw on a terminal of type \"%s\"; set $TERM, or use "
                            "`rtm status`",
                            name ? name : "");
    }
    coloured = colours_start();
    symbols_choose();
    cbreak();
    noecho();
    curs_set(0);
    keypad(stdscr, true);
    nodelay(stdscr, true);
    return STATUS_DONE;
}

void screen_close(void)
{
    endwin();
    delscreen(terminal);
    terminal = NULL;
}

bool screen_is_utf8(void)
{
    return strcmp(nl_langinfo(CODESET), "UTF-8") == 0;
}

void screen_use(Style style)
{
    attr_set(looks[style].attributes, (short)(coloured ? style + 1 : 0), NULL);
}
