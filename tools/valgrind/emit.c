#include "emit.h"

#include "stream.h"

#include <pub_tool_libcassert.h>
#include <pub_tool_machine.h>

#ifdef VG_BIGENDIAN
#define BYTE_ORDER_OF_HOST Iend_BE
#else
#define BYTE_ORDER_OF_HOST Iend_LE
#endif

static IRExpr *constant(ULong value)
{
    return IRExpr_Const(IRConst_U64(value));
}

/* Instrumented IR must be flat: each operand is a constant or a temporary. */
static IRExpr *temporary(emitter *code, IRExpr *value)
{
    IRTemp name = newIRTemp(code->out->tyenv, typeOfIRExpr(code->out->tyenv, value));
    addStmtToIRSB(code->out, IRStmt_WrTmp(name, value));
    return IRExpr_RdTmp(name);
}

static IRExpr *apply(emitter *code, IROp operation, IRExpr *left, IRExpr *right)
{
    return temporary(code, IRExpr_Binop(operation, left, right));
}

static IRExpr *load(emitter *code, const void *variable)
{
    return temporary(code, IRExpr_Load(BYTE_ORDER_OF_HOST, Ity_I64, constant((HWord)variable)));
}

static void store(emitter *code, IRExpr *address, IRExpr *value)
{
    addStmtToIRSB(code->out, IRStmt_Store(BYTE_ORDER_OF_HOST, address, value));
}

static IRExpr *cursor(emitter *code)
{
    return apply(code, Iop_Add64, code->base, constant(code->offset * sizeof(ULong)));
}

static void append(emitter *code, IRExpr *word)
{
    store(code, cursor(code), word);
    code->offset++;
    code->words++;
    code->cursor_moved = True;
    tl_assert(code->words <= STREAM_BLOCK_WORDS);
}

void emit_prologue(emitter *code)
{
    IRExpr *mark = load(code, &stream.mark);
    void *entry = VG_(fnptr_to_fnentry)(__extension__(void *) stream_checkpoint);
    IRDirty *call = unsafeIRDirty_0_N(0, "stream_checkpoint", entry, mkIRExprVec_0());
    call->guard = apply(code, Iop_CmpLE64U, mark, load(code, &stream.cursor));
    call->mFx = Ifx_Modify;
    call->mAddr = constant((HWord)&stream);
    call->mSize = sizeof stream;
    addStmtToIRSB(code->out, IRStmt_Dirty(call));
    code->base = load(code, &stream.cursor);
}

/* The words are always written; a false guard leaves the cursor before them, with no branch. */
void emit_access(emitter *code, enum wire_kind kind, IRExpr *address, Int size, IRExpr *guard)
{
    IRExpr *before = guard ? cursor(code) : NULL;
    if (size > WIRE_MAX_DETAIL) {
        append(code, constant(WIRE_WORD(size, WIRE_SIZE, WIRE_EVENT)));
        size = 0;
    }
    IRExpr *payload = apply(code, Iop_Shl64, address, IRExpr_Const(IRConst_U8(WIRE_TAG_BITS)));
    append(code, apply(code, Iop_Or64, payload, constant(WIRE_WORD(0, size, kind))));
    if (guard) {
        code->base = temporary(code, IRExpr_ITE(guard, cursor(code), before));
        code->offset = 0;
    }
}

void emit_commit(emitter *code)
{
    if (code->cursor_moved)
        store(code, constant((HWord)&stream.cursor), cursor(code));
    if (code->instructions) {
        IRExpr *earlier = load(code, &stream.instructions);
        store(code, constant((HWord)&stream.instructions),
              apply(code, Iop_Add64, earlier, constant(code->instructions)));
    }
    code->cursor_moved = False;
    code->instructions = 0;
}
