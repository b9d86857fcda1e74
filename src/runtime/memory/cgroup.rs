//! The memory limit of the process's control group on Linux, in either version of the interface.

use std::fs::read_to_string;
use std::path::{Path, PathBuf};

pub(super) fn limit() -> Option<u64> {
    let groups = read_to_string("/proc/self/cgroup").ok()?;
    least_limit(&groups, |file| read_to_string(file).ok())
}

/// A group is bound by all those above it. A container sees its own group as the topmost.
fn least_limit(groups: &str, read: impl Fn(PathBuf) -> Option<String>) -> Option<u64> {
    let limit_of = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
        let (mount, name) = match controllers {
            "" => ("/sys/fs/cgroup", "memory.max"),
            _ if controllers.split(',').any(|controller| controller == "memory") => {
                ("/sys/fs/cgroup/memory", "memory.limit_in_bytes")
            }
            _ => return None,
        };
        let files = Path::new(group).ancestors().map(|up| Path::new(mount).join(up).join(name));
        files.filter_map(|file| read(file)?.trim().parse().ok()).min()
    };
    groups.lines().filter_map(limit_of).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_group_above_the_process_counts() {
        let files = [
            ("/sys/fs/cgroup/jobs/one/memory.max", "max\n"),
            ("/sys/fs/cgroup/jobs/memory.max", "5000\n"),
            ("/sys/fs/cgroup/memory.max", "7000\n"),
            ("/sys/fs/cgroup/memory/old/memory.limit_in_bytes", "3000\n"),
        ];
        let read = |path: PathBuf| {
            files.iter().find(|file| Path::new(file.0) == path).map(|file| file.1.to_owned())
        };
        assert_eq!(least_limit("0::/jobs/one\n", read), Some(5000));
        assert_eq!(least_limit("0::/outside/the/container\n", read), Some(7000));
        assert_eq!(least_limit("5:cpu:/jobs\n4:memory:/old\n0::/\n", read), Some(3000));
        assert_eq!(least_limit("5:cpu:/old\n", read), None);
    }
}
