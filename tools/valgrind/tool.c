/*
 * The Valgrind tool behind `l2rdh ... -- PROGRAM`: its options, and the life of the process.
 *
 * These sources are under the project's licence. The executable links Valgrind's core, so it is
 * under the GNU GPL, version 2 or later; that is why it is apart from the command and libraries.
 */
#include "instrument.h"
#include "stream.h"

#include <pub_tool_clientstate.h>
#include <pub_tool_libcassert.h>
#include <pub_tool_libcbase.h>
#include <pub_tool_libcprint.h>
#include <pub_tool_libcproc.h>
#include <pub_tool_options.h>
#include <pub_tool_threadstate.h>

/* Valgrind's time slice, in blocks. */
#define FLUSH_EVERY_BLOCKS 100000

static Int given_fd = -1;
static Bool fetches;

static const HChar *value_of(const HChar *argument, const HChar *prefix)
{
    SizeT length = VG_(strlen)(prefix);
    return VG_(strncmp)(argument, prefix, length) == 0 ? argument + length : NULL;
}

static Bool take_option(const HChar *argument)
{
    const HChar *fd = value_of(argument, WIRE_OPTION_FD "=");
    const HChar *answer = value_of(argument, WIRE_OPTION_FETCHES "=");
    if (!VG_(check_clom)(cloP, argument, WIRE_OPTION_FD, fd || answer))
        return False;
    if (fd)
        given_fd = (Int)VG_(strtoll10)(fd, NULL);
    else
        fetches = VG_(strcmp)(answer, "yes") == 0;
    return True;
}

static void print_usage(void)
{
    VG_(printf)("    " WIRE_OPTION_FD "=<number>        where to send the accesses\n");
    VG_(printf)("    " WIRE_OPTION_FETCHES "=no|yes          send instruction fetches too [no]\n");
}

static void print_no_usage(void)
{
}

/* An exec starts the tool anew with these arguments, and it must find the pipe where it now is. */
static void pass_on_fd(Int fd)
{
    static HChar option[32];
    VG_(snprintf)(option, sizeof option, WIRE_OPTION_FD "=%d", fd);
    for (Word i = 0; i < VG_(sizeXA)(VG_(args_for_valgrind)); i++) {
        HChar **argument = VG_(indexXA)(VG_(args_for_valgrind), i);
        if (value_of(*argument, WIRE_OPTION_FD "="))
            *argument = option;
    }
}

static void start(void)
{
    pass_on_fd(stream_open(given_fd));
    stream_event(WIRE_START, WIRE_VERSION);
}

static void finish(Int status)
{
    stream_event(WIRE_FINISH, 0);
}

static IRSB *instrument(VgCallbackClosure *closure, IRSB *in, const VexGuestLayout *layout,
                        const VexGuestExtents *extents, const VexArchInfo *host, IRType guest_word,
                        IRType host_word)
{
    tl_assert(guest_word == Ity_I64 && host_word == Ity_I64);
    return instrument_block(in, fetches);
}

/* The call may block for good, replace the program or kill it. */
static void before_system_call(ThreadId thread, UInt number, UWord *arguments, UInt count)
{
    stream_flush();
}

static void after_system_call(ThreadId thread, UInt number, UWord *arguments, UInt count,
                              SysRes result)
{
}

/* A loop that touches no memory never fills the buffer, yet its instructions must arrive. */
static void on_resume(ThreadId thread, ULong blocks)
{
    static ULong flushed_at;
    if (blocks - flushed_at >= FLUSH_EVERY_BLOCKS) {
        flushed_at = blocks;
        stream_flush();
    }
}

static void on_thread(ThreadId parent, ThreadId child)
{
    if (parent != VG_INVALID_THREADID)
        stream_event(WIRE_THREAD, 0);
}

static void on_fork_in_parent(ThreadId thread)
{
    stream_event(WIRE_FORK, 0);
}

/* A child has its own address space, which one stream cannot tell apart. So it sends nothing, and
 * whatever it execs runs without Valgrind. */
static void on_fork_in_child(ThreadId thread)
{
    static HChar leave_valgrind[] = "--trace-children=no";
    stream_close();
    VG_(process_dynamic_option)(cloD, leave_valgrind);
}

static void describe_tool(void)
{
    VG_(details_name)("l2rdh");
    VG_(details_version)(PACKAGE_VERSION);
    VG_(details_description)("a stream of memory accesses");
    VG_(details_copyright_author)("Linked with Valgrind, and so under the GNU GPL, version 2+.");
    VG_(details_bug_reports_to)("the l2rdh project");
    VG_(details_avg_translation_sizeB)(320);

    VG_(basic_tool_funcs)(start, instrument, finish);
    VG_(needs_command_line_options)(take_option, print_usage, print_no_usage);
    VG_(needs_syscall_wrapper)(before_system_call, after_system_call);
    VG_(track_start_client_code)(on_resume);
    VG_(track_pre_thread_ll_create)(on_thread);
    VG_(atfork)(NULL, on_fork_in_parent, on_fork_in_child);

    /* Chasing merges both arms of a short branch, and would count instructions that never ran. */
    VG_(clo_vex_control).guest_chase = False;
}

VG_DETERMINE_INTERFACE_VERSION(describe_tool)
