/* The DSP socket: a stream socket on which rtmd commands the DSP's service thread.
 *
 * Each command is a CommandHeader and a body, with at most one descriptor on its first byte. Each
 * gets one reply, in order. rtmd holds on to the rtm-dsp of its own build, so this has no version.
 */
#pragma once

#include "program.h"

/* The descriptors that rtm-dsp starts with. */
enum {
    INHERITED_SOCKET_FD = 3, /* with --describe, where the description goes */
    INHERITED_STATE_FD = 4,  /* with --describe, the module's file */
    INHERITED_EVENT_FD = 5,  /* an eventfd: there are events in the shared state */
};

typedef enum CommandKind {
    COMMAND_HELLO,   /* nothing -> HelloReply */
    COMMAND_SETUP,   /* SetupCommand, path, settings, file -> DesignReply, a ReplyShape a section */
    COMMAND_DESIGN,  /* DesignCommand, settings -> DesignReply; it waits for CHANGE_DESIGN */
    COMMAND_ABANDON, /* an instance, whose waiting design is not wanted */
    COMMAND_TEARDOWN,   /* an instance */
    COMMAND_BLOCK,      /* BlockCommand, and a memfd if it is shared */
    COMMAND_FREE_BLOCK, /* a block */
    COMMAND_COMMIT,     /* CommitCommand, changes, mail, and a program if it is new -> a DSPError */
    COMMAND_KIND_COUNT,
} CommandKind;

typedef struct CommandHeader {
    uint32_t kind, bytes;
} CommandHeader;

typedef struct HelloReply {
    uint32_t seccomp, landlock; /* which parts of the sandbox are in force */
} HelloReply;

/* Settings travel as cells of 8 bytes, in the order of the descriptors. A number, integer, boolean
 * or choice is one double. Text is its length as a double, then its bytes and a terminator, padded.
 * Numbers and lists are their count as a double, then their items. */

typedef struct SetupCommand {
    uint32_t instance;
    uint32_t library; /* the same number means the same build of the same file */
    uint32_t scale, channels, mode;
    uint32_t first_channel, all_channels;
    uint32_t gpb_given;
    uint64_t path_bytes; /* the path and then the argument, both terminated, padded to 8 */
    double rate, frame_rate;
    double gpb_ns; /* the descriptor's estimate */
    uint64_t memory_limit;
} SetupCommand;

typedef struct DesignCommand {
    uint32_t instance, mode;
    double gpb_ns;
    uint64_t memory_limit;
} DesignCommand;

typedef struct DesignReply {
    uint32_t error; /* DSPError */
    uint32_t latency, tail;
    uint32_t separable;
    double gpb_ns;
    uint64_t setup_memory, design_memory;
    char parameter[128];
    char text[1024]; /* the cause of the error, or else warnings, one a line */
} DesignReply;

typedef struct ReplyShape {
    uint32_t channels, length;
} ReplyShape;

typedef struct BlockCommand {
    uint32_t block, bytes;
    uint32_t instance, section; /* whose first contents it gets, if any */
    uint32_t stride, length;
} BlockCommand;

typedef enum FadeKind {
    FADE_NONE,
    /* Side by side: the old task sets its output aside and puts its input back, and the new one,
     * which comes next, fades from that output to its own. */
    FADE_HAND_OVER,
    FADE_TAKE_OVER,
    /* One after the other. */
    FADE_OUT,
    FADE_IN,
    FADE_WAIT, /* for a task that only listens */
} FadeKind;

typedef struct Fade {
    uint32_t kind;
    uint32_t delay, frames;
    uint32_t silent; /* it fades against silence, and not against its input */
    uint32_t stash;  /* a block of twice the ITB's size */
    Address itb;
    uint32_t channels, length, stride;
} Fade;

/* The sections that a module's bypass and mute work on. */
typedef struct SwitchShape {
    uint32_t in, out;
    uint32_t in_channels, out_channels, length, latency;
    uint32_t sums; /* the output is a PRB */
} SwitchShape;

typedef enum ChangeKind {
    CHANGE_TASK,
    CHANGE_DESIGN,
    CHANGE_SKIP,
    CHANGE_SWITCHES,
    CHANGE_MAIL,
    CHANGE_FIFO_RESET,
    CHANGE_LEVELS,
} ChangeKind;

typedef struct Change {
    uint32_t kind;
    uint32_t slot; /* of the task, instance or block */
    /* Only a task's state, a design and switches can be cued. Such a change waits until `lag`
     * frames after the one in which its commit's cue is given. Changes to one task or one instance
     * keep their order: one that is due carries out those that still wait before it. */
    uint32_t cued, lag;
    union {
        struct {
            uint32_t active_now, active_later; /* before and after the delay */
            uint32_t delay, serial;
            Fade fade;
        } task;
        struct {
            uint32_t bypass, mute;
            SwitchShape shape;
        } switches;
        int32_t skip_count;
        uint32_t mail_bytes;
        struct {
            uint64_t position;
            uint32_t reader;
        } reset;
        struct {
            float volume, monitor;
        } levels;
    };
} Change;

/* All of a commit that is not cued takes effect between two runs of its list. */
typedef struct CommitCommand {
    uint32_t list, change_count;
    uint64_t cue; /* it has been given once `SharedState.cue` has reached it */
} CommitCommand;
