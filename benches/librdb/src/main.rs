//! Reads an RDB with librdb, checks its compact encodings and its checksum, and prints how many keys it has.
//!
//! It is a crate of its own, so that the tests need not compile librdb, and Durascope can forbid `unsafe`.

use std::{
    env,
    ffi::{CString, c_void},
    process::ExitCode,
    ptr,
};

use librdb_sys::*;

unsafe extern "C" fn count_key(_: *mut RdbParser, count: *mut c_void, _: RdbBulk, _: *mut RdbKeyInfo) -> RdbRes {
    // SAFETY: `main` gave the parser a pointer to its `u64`, which outlives the parsing.
    unsafe { *count.cast::<u64>() += 1 };
    RdbRes_RDB_OK
}

fn main() -> ExitCode {
    let path = CString::new(env::args().nth(1).expect("usage: librdb-check FILE")).expect("a path has no zero byte");
    let mut keys: u64 = 0;
    // SAFETY: the handlers are C function pointers, for which zero means none. All else is used as librdb's header says.
    let status = unsafe {
        let parser = RDB_createParserRdb(ptr::null_mut());
        RDB_setLogLevel(parser, RdbLogLevel_RDB_LOG_ERR);
        RDB_setDeepIntegCheck(parser, 1);
        RDBX_createReaderFile(parser, path.as_ptr());
        // At this level librdb validates each listpack without handing over its elements, as `inspect` does.
        let mut handlers: RdbHandlersStructCallbacks = std::mem::zeroed();
        handlers.handleNewKey = Some(count_key);
        RDB_createHandlersStruct(parser, &mut handlers, (&raw mut keys).cast(), None);
        RDB_parse(parser)
    };
    println!("{keys}");
    if status == RdbStatus_RDB_STATUS_OK { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
