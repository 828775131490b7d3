#include "pen.h"

#include "common/terminal/text.h"

#include <stdarg.h>
#include <sys/param.h>
#include <wchar.h>

enum {
    MARGIN = 1,
    LONGEST = 1024, /* bytes of a text */
    ESCAPE_GROWTH = 4,
};

/* Characters that the terminal can show, each of a known width. */
typedef struct Shown {
    wchar_t characters[ESCAPE_GROWTH * LONGEST + TEXT_ESCAPE_SIZE];
    int count;
} Shown;

static void shown_make(Shown *shown, const char *text)
{
    shown->count = 0;
    while (*text && shown->count < ESCAPE_GROWTH * LONGEST) {
        TextCharacter next = text_take(&text);
        wchar_t wide = (wchar_t)next.code;
        if (next.is_safe && (next.code < 0x80 || (screen_is_utf8() && wcwidth(wide) >= 0)))
            shown->characters[shown->count++] = wide;
        else
            for (const char *letter = next.escape; *letter; letter++)
                shown->characters[shown->count++] = (unsigned char)*letter;
    }
}

#define SHOWN_FORMAT(SHOWN, FORMAT)                           \
    do {                                                      \
        char text_[LONGEST];                                  \
        va_list arguments_;                                   \
        va_start(arguments_, FORMAT);                         \
        vsnprintf(text_, sizeof text_, (FORMAT), arguments_); \
        va_end(arguments_);                                   \
        shown_make((SHOWN), text_);                           \
    } while (0)

static int shown_width(const Shown *shown)
{
    return wcswidth(shown->characters, (size_t)shown->count);
}

/* How many characters from `first` on fit in `width` columns. */
static int shown_fit(const Shown *shown, int first, int width)
{
    int end = first;
    while (end < shown->count && (width -= wcwidth(shown->characters[end])) >= 0)
        end++;
    return end - first;
}

static bool pen_is_in_sight(const Pen *pen)
{
    return pen->lines > pen->skipped && pen->lines <= pen->skipped + pen->rows;
}

static void pen_put(Pen *pen, Style style, const wchar_t *characters, int count)
{
    if (count > 0 && pen_is_in_sight(pen)) {
        screen_use(style);
        mvaddnwstr(pen->top + pen->lines - pen->skipped - 1, pen->column, characters, count);
    }
    pen->column += wcswidth(characters, (size_t)count);
}

static void pen_put_within(Pen *pen, Style style, const Shown *shown, int width)
{
    width = MIN(width, pen_room(pen));
    if (width <= 0)
        return;
    bool whole = shown_width(shown) <= width;
    pen_put(pen, style, shown->characters, shown_fit(shown, 0, whole ? width : width - 1));
    if (!whole)
        pen_repeat(pen, style, symbols.ellipsis, 1);
}

bool pen_line(Pen *pen)
{
    pen->lines++;
    pen->column = MARGIN;
    return pen_is_in_sight(pen);
}

int pen_room(const Pen *pen)
{
    return MAX(0, COLS - MARGIN - pen->column);
}

void pen_print(Pen *pen, Style style, const char *format, ...)
{
    Shown shown;
    SHOWN_FORMAT(&shown, format);
    pen_put_within(pen, style, &shown, pen_room(pen));
}

void pen_left(Pen *pen, Style style, int width, const char *format, ...)
{
    Shown shown;
    SHOWN_FORMAT(&shown, format);
    int end = pen->column + width;
    pen_put_within(pen, style, &shown, width - 1);
    pen_repeat(pen, style, " ", end - pen->column);
}

void pen_right(Pen *pen, Style style, int width, const char *format, ...)
{
    Shown shown;
    SHOWN_FORMAT(&shown, format);
    int end = pen->column + width;
    pen_repeat(pen, style, " ", width - 1 - shown_width(&shown));
    pen_put_within(pen, style, &shown, width - 1);
    pen_repeat(pen, style, " ", end - pen->column);
}

void pen_repeat(Pen *pen, Style style, const char *symbol, int count)
{
    wchar_t wide = (wchar_t)text_take(&symbol).code;
    for (int left = MIN(count, pen_room(pen)); left > 0; left--)
        pen_put(pen, style, &wide, 1);
}

void pen_rule(Pen *pen, int width, const char *format, ...)
{
    Shown shown;
    SHOWN_FORMAT(&shown, format);
    int end = pen->column + width;
    pen_put_within(pen, STYLE_STRONG, &shown, width);
    pen_repeat(pen, STYLE_PLAIN, " ", MIN(1, end - pen->column));
    pen_repeat(pen, STYLE_FAINT, symbols.rule, end - pen->column);
}

/* Of the `count` characters from `first` on, those before the last space, if there is one. */
static int shown_break(const Shown *shown, int first, int count)
{
    for (int kept = count; kept > 0; kept--)
        if (first + kept == shown->count || shown->characters[first + kept] == L' ')
            return kept;
    return count;
}

void pen_wrap(Pen *pen, Style style, const char *text)
{
    Shown shown;
    shown_make(&shown, text);
    int indent = pen->column;
    for (int first = 0;;) {
        int count = shown_break(&shown, first, shown_fit(&shown, first, pen_room(pen)));
        pen_put(pen, style, shown.characters + first, count);
        first += count;
        while (first < shown.count && shown.characters[first] == L' ')
            first++;
        if (count == 0 || first == shown.count)
            return;
        pen_line(pen);
        pen->column = indent;
    }
}

int pen_measure(const char *text)
{
    Shown shown;
    shown_make(&shown, text);
    return shown_width(&shown);
}
