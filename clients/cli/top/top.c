#include "top.h"

#include "base/session.h"
#include "feed.h"
#include "panes.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>
#include <sys/signalfd.h>
#include <unistd.h>

/* ---- What is drawn ---- */

/* Starts zeroed. */
typedef struct View {
    int scrolled;    /* lines */
    int rows, lines; /* of the part that scrolls, when it was last drawn */
    bool hides_modules;
} View;

enum {
    ROOMY_ROWS = 32,     /* from here on, empty lines set the panes apart */
    LEAST_LIST_ROWS = 5, /* with fewer, the panes above the tasks scroll too */
    FORM_FEED = 12,      /* Ctrl-L */
};

static void gap_draw(Pen *pen)
{
    if (LINES >= ROOMY_ROWS)
        pen_line(pen);
}

static void remark_draw(Pen *pen, Style style, const char *text)
{
    pen->column += MAX(2, pen_room(pen) - pen_measure(text));
    pen_print(pen, style, "%s", text);
}

static void title_draw(Pen *pen, const Scene *scene)
{
    const cJSON *status = scene->status;
    pen_line(pen);
    pen_print(pen, STYLE_STRONG, "rtm top");
    if (status && COLS >= 72)
        pen_print(pen, STYLE_PLAIN, "   %.0f Hz, %.0f samples a frame, %.0f ch",
                  json_number(status, "rate", 0), json_number(status, "frame", 0),
                  json_number(status, "channels", 0));
    if (scene->is_stale)
        remark_draw(pen, STYLE_BAD, "rtmd is not answering");
    else if (!status)
        remark_draw(pen, STYLE_WARNING, "waiting for rtmd");
    else if (json_true(status, "idle"))
        remark_draw(pen, STYLE_ACCENT, "idle");
    else if (json_is(status, "clock", "stepped"))
        remark_draw(pen, STYLE_ACCENT, "stepped clock");
    else if (json_true(status, "realtime"))
        remark_draw(pen, STYLE_GOOD, "real-time priority");
    else
        remark_draw(pen, STYLE_WARNING, "normal priority");
}

static void head_draw(Pen *pen, const Scene *scene)
{
    gap_draw(pen);
    if (!scene->status)
        return;
    frames_draw(pen, scene->status);
    gap_draw(pen);
    levels_draw(pen, scene->status, &scene->levels);
    gap_draw(pen);
    tasks_draw_titles(pen, scene->status);
}

static void paragraph_draw(Pen *pen, Style style, const char *text)
{
    pen_line(pen);
    pen_line(pen);
    pen_wrap(pen, style, text);
}

static void list_draw(Pen *pen, const View *view, const Scene *scene, bool with_head)
{
    const cJSON *hint = NULL;
    if (with_head)
        head_draw(pen, scene);
    if (scene->status)
        tasks_draw(pen, scene->status, !view->hides_modules);
    else
        paragraph_draw(pen, STYLE_PLAIN, scene->problem);
    cJSON_ArrayForEach (hint, json_get(scene->status, "hints"))
        paragraph_draw(pen, STYLE_FAINT, cJSON_IsString(hint) ? hint->valuestring : "");
}

static void entry_draw(Pen *pen, const Entry *entry)
{
    char time[16] = "";
    struct tm local;
    if (localtime_r(&entry->time, &local))
        strftime(time, sizeof time, "%T", &local);
    pen_line(pen);
    pen_print(pen, STYLE_FAINT, "%s ", time);
    pen_print(pen, STYLE_WARNING, "%s ", entry->is_trouble ? "!" : " ");
    if (entry->repeats > 1)
        pen_print(pen, STYLE_STRONG, "%zu times: ", entry->repeats);
    pen_print(pen, entry->is_trouble ? STYLE_WARNING : STYLE_PLAIN, "%s", entry->text);
}

static void journal_draw(Pen *pen, const Journal *journal)
{
    gap_draw(pen);
    pen_line(pen);
    pen_rule(pen, pen_room(pen), "Messages");
    for (int i = MAX(0, journal->count - (pen->rows - pen->lines)); i < journal->count; i++)
        entry_draw(pen, &journal->entries[i]);
}

static void key_draw(Pen *pen, const char *key, const char *effect)
{
    pen_print(pen, STYLE_ACCENT, "%s ", key);
    pen_print(pen, STYLE_FAINT, "%s", effect);
    pen->column += 3;
}

static void keys_draw(Pen *pen, const View *view)
{
    char place[64];
    pen_line(pen);
    key_draw(pen, "q", "quit");
    key_draw(pen, "m", view->hides_modules ? "show modules" : "hide modules");
    if (view->lines <= view->rows)
        return;
    if (COLS >= 60)
        key_draw(pen, symbols.arrows, "scroll");
    snprintf(place, sizeof place, "%d-%d of %d", view->scrolled + 1, view->scrolled + view->rows,
             view->lines);
    remark_draw(pen, STYLE_PLAIN, place);
}

/* Fills the rows from `top` to before `end`. */
static void body_draw(View *view, const Scene *scene, int top, int end)
{
    Pen head = {0};
    head_draw(&head, scene);
    bool is_pinned = end - top - head.lines >= LEAST_LIST_ROWS;
    if (is_pinned) {
        head_draw(&(Pen){.top = top, .rows = head.lines}, scene);
        top += head.lines;
    }
    Pen list = {0};
    list_draw(&list, view, scene, !is_pinned);
    view->lines = list.lines;
    view->rows = MAX(0, end - top);
    view->scrolled = MAX(0, MIN(view->scrolled, view->lines - view->rows));
    list = (Pen){.top = top, .rows = view->rows, .skipped = view->scrolled};
    list_draw(&list, view, scene, !is_pinned);
}

/* Draws on ncurses' copy of the screen, and leaves it to be refreshed. */
static void view_draw(View *view, const Scene *scene)
{
    int key_rows = LINES >= 6;
    int journal_rows = LINES >= 16 ? MIN(LINES / 5, JOURNAL_ENTRIES) : 0;
    int journal_top = LINES - key_rows - journal_rows;
    erase();
    title_draw(&(Pen){.rows = 1}, scene);
    body_draw(view, scene, 1, journal_top);
    journal_draw(&(Pen){.top = journal_top, .rows = journal_rows}, &scene->journal);
    keys_draw(&(Pen){.top = LINES - 1, .rows = key_rows}, view);
}

static int scroll_for(const View *view, int key)
{
    const struct {
        int key, letter, lines;
    } moves[] = {
        {KEY_UP, 'k', -1},
        {KEY_DOWN, 'j', 1},
        {KEY_PPAGE, 'b', -view->rows},
        {KEY_NPAGE, ' ', view->rows},
        {KEY_HOME, 'g', -view->lines},
        {KEY_END, 'G', view->lines},
    };
    for (size_t i = 0; i < sizeof moves / sizeof *moves; i++)
        if (key == moves[i].key || key == moves[i].letter)
            return moves[i].lines;
    return 0;
}

/* `key` is from getch. */
static void view_press(View *view, int key)
{
    if (key == 'm')
        view->hides_modules = !view->hides_modules;
    if (key == FORM_FEED)
        clearok(curscr, true);
    view->scrolled = MAX(0, MIN(view->scrolled + scroll_for(view, key), view->lines - view->rows));
}

/* ---- The loop ---- */

enum {
    LONGEST_WAIT_MS = 1000, /* a feed that is stuck cannot say so */
};

typedef enum Wish {
    WISH_TO_STAY,
    WISH_TO_SUSPEND,
    WISH_TO_QUIT,
} Wish;

typedef struct Top {
    int interrupts, suspensions; /* signalfds, which are polled and never read */
    View view;
} Top;

static Wish top_await(Top *top, const Feed *feed)
{
    struct pollfd sources[] = {{top->interrupts, POLLIN, 0},
                               {top->suspensions, POLLIN, 0},
                               {STDIN_FILENO, POLLIN, 0},
                               {feed_descriptor(feed), POLLIN, 0}};
    poll(sources, sizeof sources / sizeof *sources, LONGEST_WAIT_MS);
    if (sources[0].revents || sources[2].revents & ~POLLIN)
        return WISH_TO_QUIT;
    for (int key; (key = getch()) != ERR; view_press(&top->view, key))
        if (key == 'q' || key == 'Q')
            return WISH_TO_QUIT;
    return sources[1].revents ? WISH_TO_SUSPEND : WISH_TO_STAY;
}

static Wish top_follow(Top *top, Feed *feed)
{
    for (;;) {
        Wish wish = top_await(top, feed);
        if (wish != WISH_TO_STAY)
            return wish;
        view_draw(&top->view, feed_hold(feed));
        feed_release(feed);
        refresh();
    }
}

/* Gives 0 or an errno. Ctrl-Z is held back from ncurses until the feed has signed out: the meters
 * of a suspended program would keep rtmd from idling. */
static int top_run(Top *top, const Arguments *arguments)
{
    sigset_t suspension;
    sigemptyset(&suspension);
    sigaddset(&suspension, SIGTSTP);
    top->suspensions = signalfd(-1, &suspension, SFD_CLOEXEC);
    for (Wish wish = WISH_TO_STAY; wish != WISH_TO_QUIT;) {
        pthread_sigmask(SIG_BLOCK, &suspension, NULL);
        Feed *feed = top->suspensions < 0 ? NULL : feed_start(arguments);
        if (!feed)
            return errno;
        wish = top_follow(top, feed);
        feed_stop(feed);
        pthread_sigmask(SIG_UNBLOCK, &suspension, NULL);
    }
    return 0;
}

Status top_show(const Arguments *arguments)
{
    Top top = {0};
    Status status = interrupts_catch(&top.interrupts);
    if (!status)
        status = screen_open();
    if (status)
        return status;
    int error = top_run(&top, arguments);
    screen_close();
    close(top.interrupts);
    close(top.suspensions);
    return error ? report_error(STATUS_FAILED, "cannot follow rtmd: %s", strerror(error))
                 : STATUS_DONE;
}
