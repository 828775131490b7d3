# shellcheck shell=bash disable=SC2154 # The variables are setup.bash's.
# Sourced by setup.bash: the two ways to get a Debian package. Neither removes a package, adds a
# service, or changes where the user's sound goes.

# Files by which a package gets a program started, or changes ALSA's devices.
intrusive_files='/(systemd/(system|user)|etc/(init\.d|cron[^/]*|xdg/autostart)'
intrusive_files+='|dbus-1/(system-)?services|alsa/(alsa\.)?conf\.d)/.*[^/]$'

# apt_run APT_GET_ARGUMENT...
apt_run() {
    local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -q -o DPkg::Lock::Timeout=300)
    ((EUID == 0)) || apt=(sudo "${apt[@]}")
    "${apt[@]}" "$@"
}

# Prints the address and the release of the Debian mirror that apt uses here.
mirror_print() {
    # shellcheck disable=SC2016 # These are apt's variables.
    apt-get indextargets --format '$(REPO_URI) $(CODENAME)' 'Label: Debian' | grep -m 1 ' [a-z]*$'
}

# apt_plan APT_GET_ARGUMENT...
#
# Prints what installing would do: "remove PACKAGE", "add FILE.deb" or "upgrade FILE.deb".
apt_plan() {
    LC_ALL=C apt-get --simulate --no-install-recommends install "$@" | awk '
        $1 == "Remv" { print "remove", $2 }
        $1 == "Inst" {
            name = $2; sub(/:.*/, "", name)
            version = $0; sub(/^[^(]*\(/, "", version); sub(/ .*/, "", version)
            sub(/:/, "%3a", version)
            machine = $0; sub(/\]\).*/, "", machine); sub(/.*\[/, "", machine)
            print $3 ~ /^\[/ ? "upgrade" : "add", name "_" version "_" machine ".deb"
        }'
}

apt_archives_print() {
    local archives
    eval "$(apt-config shell archives Dir::Cache::Archives/d)"
    echo "${archives%/}"
}

# deb_intrusion_print FILE.deb: prints the first intrusive file in it, if there is one.
deb_intrusion_print() {
    # Its boot script makes two folders in /tmp and ends. Several of X's libraries need it.
    [[ ${1##*/} != x11-common_* ]] || return 0
    dpkg-deb --fsys-tarfile "$1" | tar --list | sed -En "\\%$intrusive_files%s/^\\.//p" | sed -n 1p
}

apt_require() {
    has_program apt-get >/dev/null ||
        die "install what Debian calls these packages, and run this again: $*"
}

# apt_install PACKAGE...
apt_install() {
    local plan removed archives deb file
    local install=(install -y --no-install-recommends --no-remove "$@")
    local remedy="Nothing was installed. To allow it, run: apt-get install $*"
    apt_require "$@"
    ((EUID == 0)) || has_program sudo >/dev/null ||
        die "as root, run: apt-get install --no-install-recommends --no-remove $*"
    announce "Installing $*"
    # One broken source fails the update, and need not fail the installation.
    apt_run update || true
    plan=$(apt_plan "$@") || die "apt finds no way to install: $*"
    removed=$(sed -n 's/^remove //p' <<<"$plan" | xargs)
    [[ -z $removed ]] || die "apt would remove $removed. $remedy"
    apt_run "${install[@]}" --download-only || die "could not download: $*"
    archives=$(apt_archives_print)
    while read -r deb; do
        file=$(deb_intrusion_print "$archives/$deb") || die "could not look into $deb"
        [[ -z $file ]] ||
            die "${deb%%_*} would add a service or change your sound, by $file. $remedy"
    done < <(sed -n 's/^add //p' <<<"$plan")
    apt_run "${install[@]}" || die "could not install: $*"
}

# debs_download FOLDER PACKAGE...
#
# Fetches them, with the packages that they need and this machine lacks, and prints the files'
# names. It needs no root: the lists that it updates are its own.
debs_download() {
    local apt=(-c "$1/apt.conf")
    mkdir -p "$1"/{lists/,}partial
    # The machine's hooks would act on the machine's own lists.
    cat >"$1/apt.conf" <<EOF
#clear APT::Update;
#clear DPkg;
Dir::State::Lists "$1/lists";
Dir::Cache "$1";
Dir::Cache::Archives "$1";
APT::Sandbox::User "$(id -un)";
Acquire::Languages "none";
Debug::NoLocking "true";
EOF
    apt-get -q "${apt[@]}" update >&2 || true
    apt-get -q "${apt[@]}" install -y --download-only --no-install-recommends "${@:2}" |
        sed -n '/^Get:/p' >&2 &&
        apt_plan "${apt[@]}" "${@:2}" | sed -En 's/^(add|upgrade) //p'
}

# apt_unpack PACKAGE...
#
# Unpacks them in $unpacked/tree, and runs none of their scripts. Their programs are then in
# $unpacked/bin, and their libraries and plugins in $unpacked/lib. The downloads are kept only if
# $RTM_DOWNLOADS names a folder for them.
apt_unpack() {
    local downloads=${RTM_DOWNLOADS:-$unpacked/downloads} debs deb folder
    apt_require "$@"
    announce "Unpacking $* in $unpacked"
    debs=$(debs_download "$downloads" "$@") || die "could not download: $*"
    # An interrupted run leaves nothing that a probe would find.
    rm -rf "${unpacked:?}"/{bin,lib}
    for folder in bin lib sbin; do
        mkdir -p "$unpacked/tree/usr/$folder"
        ln -sfn "usr/$folder" "$unpacked/tree/$folder"
    done
    for deb in $debs; do
        dpkg-deb --fsys-tarfile "$downloads/$deb" |
            tar --extract --keep-directory-symlink --no-same-owner --no-same-permissions \
                --directory "$unpacked/tree" || die "could not unpack $deb"
    done
    rm -rf "$unpacked/downloads"
    unpacked_publish
}

unpacked_publish() {
    local program names=("$unpacked"/tree/usr/bin/*)
    # Chromium's folder has copies of libraries that are for Chromium alone.
    find "$unpacked/tree/usr/lib" -name chromium -prune -o -name 'lib*.so*' -printf '%h\n' |
        sort -u | paste -sd : >"$unpacked/library-path"
    ln -s "tree/usr/lib/$(cc -print-multiarch)" "$unpacked/lib"
    # The machine's own GStreamer must find the unpacked plugins too.
    [[ ! -d $unpacked/lib/gstreamer-1.0 ]] || names+=(gst-{inspect,launch}-1.0)
    install "$root/scripts/run-unpacked" "$unpacked/"
    mkdir "$unpacked/bin"
    for program in "${names[@]##*/}"; do
        ln -sf ../run-unpacked "$unpacked/bin/$program"
    done
}

# program_path NAME: prints the program's own file, unpacked or installed, for copying elsewhere.
program_path() {
    PATH=$unpacked/tree/usr/bin:$PATH command -v "$1"
}
