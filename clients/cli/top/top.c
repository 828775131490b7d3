#include "top.h"

#include "base/session.h"
#include "screen.h"
#include "view.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/signalfd.h>
#include <unistd.h>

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
