//! Knows the library only through bindgen's reading of include/vcpc.h.
#![allow(non_camel_case_types, dead_code)]

use std::ptr::{null, null_mut};

include!(env!("BINDINGS"));

fn main() {
    const NONE: u32 = u32::MAX;
    let (mut pattern, mut host, mut error) = (null_mut(), null_mut(), null_mut());
    let (mut found, mut map) = (false, [0; 3]);
    unsafe {
        assert_eq!(
            vcpc_tree_from_parents([NONE, 0, 1].as_ptr(), [7, 8, 9].as_ptr(), 3, &mut pattern, &mut error),
            0
        );
        assert_eq!(
            vcpc_tree_from_parents([2, NONE, 1].as_ptr(), [9, 7, 8].as_ptr(), 3, &mut host, &mut error),
            0
        );
        let relation = VCPC_RELATION_SUBTREE as vcpc_relation;
        assert_eq!(
            vcpc_match(pattern, host, relation, null(), &mut found, map.as_mut_ptr(), 3, &mut error),
            0
        );
        assert!(found);
        println!("{map:?}");

        let status = vcpc_tree_from_parents([NONE, 2, 1].as_ptr(), null(), 3, &mut host, &mut error);
        assert_eq!(status, VCPC_ERROR_NOT_A_TREE as vcpc_status);
        println!("{}", std::ffi::CStr::from_ptr(vcpc_error_message(error)).to_str().unwrap());
        vcpc_error_free(error);
        vcpc_tree_free(pattern);
        vcpc_tree_free(host);
    }
}
