// The folder that a command writes, and which of the files in it are that command's.
#pragma once

#include <filesystem>
#include <string>

namespace epifront {

/// Makes the folder and writes case.yaml into it. Earlier results are refused with InputError, or with
/// `overwrite` removed. No other file is touched. For one rank to call.
void prepare_output_folder(const std::filesystem::path& folder, bool overwrite,
                           const std::string& case_record);

} // namespace epifront
